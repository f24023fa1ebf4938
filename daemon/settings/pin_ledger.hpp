#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "daemon/settings/field.hpp"

namespace sterild::settings {

// Displays may share a pin if it is of the same kind to each.
enum class Sharing : std::uint8_t { never, select, bus, reset, backlight_high, backlight_low };

struct PinUse {
  std::string role;
  Sharing sharing = Sharing::never;
  std::string display;  // its name in quotes; empty for the cabinet's own lines
  std::size_t display_index = 0;
};

// Reads pins, and refuses one that something else already has.
class PinLedger {
 public:
  explicit PinLedger(unsigned highest_pin) : highest_pin_{highest_pin} {}

  // The pin is required. Nullopt if it is not a pin.
  std::optional<Pin> claim(const Field& field, const PinUse& use);

  // For a pin that `field` only implies.
  void reserve(const Field& field, Pin pin, const PinUse& use);

 private:
  unsigned highest_pin_;
  std::map<unsigned, std::vector<PinUse>> uses_;
};

}  // namespace sterild::settings
