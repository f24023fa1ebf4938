#include "daemon/settings/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"

namespace sterild::settings {

std::vector<displays::Lcd> Settings::lcds() const {
  std::vector<displays::Lcd> result;
  for (const auto& display : displays) {
    if (const auto* lcd = display.lcd()) result.push_back(*lcd);
  }
  return result;
}

std::optional<DoseSource> Settings::dose_source() const {
  if (sensor) return DoseSource::measured;
  return lamp.irradiance ? std::optional{DoseSource::estimated} : std::nullopt;
}

Levels::Mask Settings::pins() const {
  auto all = Levels::mask(wiring.relay.pin);
  const auto add = [&](const auto&... lines) { ((all |= lines ? Levels::mask(lines->pin) : 0), ...); };
  add(wiring.door, wiring.sense, wiring.heartbeat, buzzer, buttons.start, buttons.program);
  for (const auto& lcd : lcds()) all |= displays::idle_levels(lcd).named();
  return all;
}

std::vector<GuardedLine> Settings::guarded_lines() const {
  std::vector<GuardedLine> lines{{"relay", wiring.relay}};
  if (wiring.heartbeat) lines.push_back({"heartbeat", {wiring.heartbeat->pin, Level::high}});
  if (buzzer) lines.push_back({"buzzer", *buzzer});
  return lines;
}

std::size_t Settings::index_in_kind(const Display& display) const {
  const auto same_kind = [&](const Display& other) { return other.device.index() == display.device.index(); };
  return static_cast<std::size_t>(std::count_if(displays.data(), &display, same_kind));
}

std::optional<std::size_t> find_program(const std::vector<Program>& programs, const std::string& name) {
  const auto found = std::ranges::find_if(programs, [&](const Program& each) { return text::same(each.name, name); });
  return found == programs.end() ? std::nullopt : std::optional{static_cast<std::size_t>(found - programs.begin())};
}

std::string no_such_program(const std::vector<Program>& programs, const std::string& name) {
  std::vector<std::string_view> names(programs.size());
  std::ranges::transform(programs, names.begin(), &Program::name);
  return fmt::format("there is no program {}; {}", text::quote(name), suggest(name, names));
}

}  // namespace sterild::settings
