#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "daemon/settings/field.hpp"

namespace sterild::settings {

// Displays may share a pin only if they all use the pin in the same one of these ways.
enum class Sharing : std::uint8_t { never, select, bus, reset, backlight_high, backlight_low, kernel_bus };

struct PinUse {
  std::string role;
  Sharing sharing = Sharing::never;
  std::string display;  // the display's name in quotes; empty for the cabinet's own lines
  std::size_t display_index = 0;
};

// Reads pins from the settings, and refuses a pin that another part already has.
class PinLedger {
 public:
  // `chip` is gpio.chip.
  explicit PinLedger(std::string_view chip);

  // Whether the chip is a Pi's header, or is named as one usually is. Its buses and fixed pulls are then known.
  [[nodiscard]] bool is_likely_pi() const { return is_likely_pi_; }
  [[nodiscard]] bool is_pi_header() const { return is_pi_header_; }

  // Reads a required pin, and records its use. Returns nullopt if the field is not a pin.
  std::optional<Pin> claim(const Field& field, const PinUse& use);
  std::optional<Pin> claim_if_given(const Field& field, const PinUse& use);

  // Records the use of a pin that `field` implies without naming it, as a UART does.
  void reserve(const Field& field, Pin pin, const PinUse& use);

 private:
  bool is_pi_header_;
  bool is_likely_pi_;
  std::map<unsigned, std::vector<PinUse>> uses_;
};

}  // namespace sterild::settings
