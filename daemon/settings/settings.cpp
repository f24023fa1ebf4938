#include "daemon/settings/settings.hpp"

#include <fmt/core.h>
#include <sys/utsname.h>

#include <algorithm>

#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"

namespace sterild::settings {

std::string Sensor::in_words() const { return name.empty() ? "the UV sensor" : "the UV sensor " + text::quote(name); }

std::string Settings::cabinet_name() const {
  utsname system{};
  ::uname(&system);
  return name.value_or(&system.nodename[0]);
}

void Settings::take(const Settings& wanted) {
  static_cast<Reloadable&>(*this) = static_cast<const Reloadable&>(wanted);
  values.take(wanted.values);
  for (auto& display : displays) {
    const auto same = std::ranges::find(wanted.displays, display.name, &Display::name);
    if (same == wanted.displays.end()) continue;
    display.language = same->language;
    display.presentation = same->presentation;
    auto* screen = std::get_if<TouchScreen>(&display.device);
    const auto* wanted_screen = std::get_if<TouchScreen>(&same->device);
    if (screen == nullptr || wanted_screen == nullptr) continue;
    screen->brightness = wanted_screen->brightness;
    screen->dim_brightness = wanted_screen->dim_brightness;
    screen->dim_after = wanted_screen->dim_after;
  }
}

std::vector<displays::Lcd> Settings::lcds() const {
  std::vector<displays::Lcd> result;
  for (const auto& display : displays) {
    if (const auto* lcd = display.lcd()) result.push_back({lcd->controller, lcd->backlight, !sensors.empty()});
  }
  return result;
}

std::optional<DoseSource> Settings::dose_source() const {
  if (!sensors.empty()) return DoseSource::measured;
  return rules.irradiance ? std::optional{DoseSource::estimated} : std::nullopt;
}

bool Settings::signals_warning() const {
  return buzzer ||
         std::ranges::any_of(outputs, [](const Output& output) { return output.during.has(Occasion::warning); });
}

std::optional<std::string> Settings::guard_name(std::optional<cycle::Contact> guard) const {
  return guard ? std::optional{guards[cycle::place_of(*guard)]} : std::nullopt;
}

std::optional<cycle::Contact> Settings::guard_named(const std::optional<std::string>& wanted) const {
  for (std::size_t place = 0; wanted && place < guards.size(); ++place) {
    if (text::same(guards[place], *wanted)) return cycle::guard_at(place);
  }
  return std::nullopt;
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
