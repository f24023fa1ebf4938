#pragma once

#include <map>
#include <optional>

#include "daemon/doctor/config_txt.hpp"

namespace sterild::doctor {

// What the lines of config.txt do to the pins.
struct BootEffects {
  // One line's doing to one pin.
  struct Use {
    enum class Kind : std::uint8_t { pulls, drives, takes, gives_to_pwm, gives_to_uart, gives_to_bus };

    ConfigTxt::Line line;
    Pin pin;
    Kind kind = Kind::takes;
    std::optional<Level> level;  // at which the pin then rests, if that is known
  };

  std::vector<Use> uses;  // in the order in which they happen
  // The last word on each of `dtparam`'s switches, on `enable_uart`, and on each overlay, by its name.
  std::map<std::string, std::pair<bool, ConfigTxt::Line>> switches;

  [[nodiscard]] bool is_surely_on(const std::string& name) const;
  [[nodiscard]] bool may_be_on(const std::string& name) const;
};

// The `func` with which the `pwm` overlay gives this pin to the PWM.
constexpr unsigned pwm_function_of(Pin pin) { return pin.number < 18 ? 4 : 2; }

[[nodiscard]] BootEffects effects_of(const ConfigTxt& config);

}  // namespace sterild::doctor
