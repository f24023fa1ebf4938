#pragma once

#include "daemon/doctor/device_tree.hpp"
#include "hal/pins.hpp"

namespace sterild::doctor {

// What is done to one pin at boot.
struct PinUse {
  enum class Kind : std::uint8_t { pulls, drives, takes, gives_to_pwm, gives_to_uart, gives_to_bus };

  Pin pin;
  Kind kind = Kind::takes;
  std::optional<Level> level;  // at which the pin then rests, if that is known
  bool is_pulled = false;      // to that level, and not driven
};

// The `func` with which the `pwm` overlay gives this pin to the PWM.
constexpr unsigned pwm_function_of(Pin pin) { return pin.number < 18 ? 4 : 2; }

// An overlay's references to the header's GPIO controller get this phandle, which no other data is likely to equal.
constexpr std::uint32_t header_phandle = 0x6770696F;

struct TreePins {
  std::vector<PinUse> uses;          // one for each pin
  std::optional<std::string> doubt;  // why there may be more; it completes "can't tell, since"
};

// The node that has this label, or this alias or path; null if there is none.
[[nodiscard]] TreeNode* labelled(TreeNode& tree, const std::string& label);

// The header's pins that the touched parts of the tree take.
[[nodiscard]] TreePins pins_touched_in(TreeNode& tree);

}  // namespace sterild::doctor
