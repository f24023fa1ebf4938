#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/protocol/pins.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild::settings {

using protocol::LineKind;

// One use of a pin.
struct Line {
  std::string key;  // as in the settings: `lamp.relay`, `guards.e-stop`, `displays.front.e`
  LineKind kind{};
  Pin pin;
  std::optional<Level> active;    // the level that means on, closed, safe, lit or pressed
  std::optional<hal::Tone> tone;  // of a passive buzzer

  // Whether the line is an output that must not stay on when the daemon dies.
  [[nodiscard]] bool is_switched() const { return kind <= LineKind::output; }
  // Whether the pin belongs to a UART, I2C, SPI or the PWM, and is not requested from the GPIO chip.
  [[nodiscard]] bool is_peripherals() const { return kind >= LineKind::uart || tone; }
};

// Every use of a pin in the settings, the relays first. A pin that displays share is there once for each.
[[nodiscard]] std::vector<Line> lines_of(const Settings& settings);

// The pins that the daemon requests from the GPIO chip.
[[nodiscard]] Levels::Mask requested_pins(const Settings& settings);

// What a Raspberry Pi's own pulls or its firmware do to this line, if that is dangerous: the cause, a semicolon and the
// way out.
[[nodiscard]] std::optional<std::string> power_on_hazard(OutputLine relay);
[[nodiscard]] std::optional<std::string> boot_hazard(OutputLine relay);
[[nodiscard]] std::optional<std::string> fixed_pull_hazard(Pin input, Level active);

// The wiring as clients see it, with no levels.
[[nodiscard]] protocol::Wiring public_wiring(const Settings& settings);

}  // namespace sterild::settings
