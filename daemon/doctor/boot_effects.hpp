#pragma once

#include <map>
#include <optional>

#include "daemon/doctor/config_txt.hpp"
#include "daemon/doctor/tree_pins.hpp"

namespace sterild::doctor {

// What the lines of config.txt do to the pins.
struct BootEffects {
  // One line's doing to one pin.
  struct Use : PinUse {
    ConfigTxt::Line line;
  };
  // A line that may take pins beyond its uses.
  struct Doubt {
    ConfigTxt::Line line;
    std::string why;
  };

  std::vector<Use> uses;  // in the order in which they happen
  std::vector<Doubt> doubts;
  // The last word on each of `dtparam`'s switches, on `enable_uart`, and on each overlay, by its name.
  std::map<std::string, std::pair<bool, ConfigTxt::Line>> switches;

  [[nodiscard]] bool is_surely_on(const std::string& name) const;
  [[nodiscard]] bool may_be_on(const std::string& name) const;
};

[[nodiscard]] BootEffects effects_of(const Machine& machine, const ConfigTxt& config);

}  // namespace sterild::doctor
