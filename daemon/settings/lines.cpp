#include "daemon/settings/lines.hpp"

#include <fmt/core.h>

namespace sterild::settings {

std::vector<Line> lines_of(const Settings& settings) {
  std::vector<Line> lines;
  const auto add = [&](const std::string& key, LineKind kind, const auto& line) {
    lines.push_back({key, kind, line.pin, line.active});
  };
  const auto add_if_fitted = [&](const std::string& key, LineKind kind, const auto& line) {
    if (line) add(key, kind, *line);
  };

  const auto& wiring = settings.wiring;
  for (const auto& relay : wiring.relays)
    add(wiring.relays.size() == 1 ? "lamp.relay" : fmt::format("lamp.relay.{}", lines.size() + 1), LineKind::relay,
        relay);
  if (wiring.heartbeat) add("lamp.heartbeat", LineKind::heartbeat, OutputLine{wiring.heartbeat->pin});
  if (const auto& buzzer = settings.buzzer)
    lines.push_back({"buzzer", LineKind::buzzer, buzzer->line.pin, buzzer->line.active, buzzer->tone});
  for (const auto& output : settings.outputs) add("outputs." + output.name, LineKind::output, output.line);

  add_if_fitted("door", LineKind::door, wiring.door());
  add_if_fitted("door.second", LineKind::door, wiring.contacts[cycle::Contact::second_channel]);
  for (std::size_t place = 0; place < settings.guards.size(); ++place)
    add_if_fitted("guards." + settings.guards[place], LineKind::guard, wiring.contacts[cycle::guard_at(place)]);
  add_if_fitted("lamp.sense", LineKind::sense, wiring.sense);
  add_if_fitted("buttons.start", LineKind::button, settings.buttons.start);
  add_if_fitted("buttons.program", LineKind::button, settings.buttons.program);

  for (const auto& display : settings.displays) {
    const auto kind = display.lcd() != nullptr ? LineKind::display : LineKind::uart;
    for (const auto& [key, pin, is_of_bus] : display.pins)
      lines.push_back({fmt::format("displays.{}.{}", display.name, key), is_of_bus ? LineKind::bus : kind, pin});
  }
  return lines;
}

Levels::Mask requested_pins(const Settings& settings) {
  Levels::Mask pins = 0;
  for (const auto& line : lines_of(settings)) pins |= line.is_peripherals() ? 0 : Levels::mask(line.pin);
  return pins;
}

std::optional<std::string> power_on_hazard(OutputLine relay) {
  if (level_at_power_on(relay.pin) != relay.active) return std::nullopt;
  const bool high = relay.active == Level::high;
  const auto resistor = fmt::format(", or fit a 4.7 kΩ pull-{} resistor", high ? "down" : "up");
  return fmt::format("a Pi pulls {} {} from power-on, which can light the lamp; move the relay to {}{}",
                     to_string(relay.pin), name_of(relay.active), high ? "GPIO9-13 or 16-27" : "GPIO4-8",
                     has_fixed_pull_up(relay.pin) ? "" : resistor);
}

// A Pi 3B+ has been seen to drive GPIO14 high for 3.5 s at boot, whatever config.txt said.
std::optional<std::string> boot_hazard(OutputLine relay) {
  if (relay.pin != Pin{14} && relay.pin != Pin{15}) return std::nullopt;
  return fmt::format(
      "{} belongs to the serial port while a Pi boots, which can light the lamp for seconds; move the relay to {}",
      to_string(relay.pin), relay.active == Level::high ? "GPIO9-13 or 16-27" : "GPIO4-8");
}

std::optional<std::string> fixed_pull_hazard(Pin input, Level active) {
  if (!has_fixed_pull_up(input) || active == Level::low) return std::nullopt;
  return fmt::format(
      "{} has a fixed pull-up that no setting overcomes, so a cut wire reads high, as a closed switch would; use "
      "another "
      "pin, or wire the switch to ground and change that level to low",
      to_string(input));
}

protocol::Wiring public_wiring(const Settings& settings) {
  protocol::Wiring wiring{.is_pi_header = settings.chip == "auto"};
  for (const auto& line : lines_of(settings))
    wiring.lines.push_back({line.key, line.kind, line.pin.number, header_place_of(line.pin), line.active});
  return wiring;
}

}  // namespace sterild::settings
