#include "daemon/settings/pin_ledger.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace sterild::settings {
namespace {

bool can_share(const PinUse& first, const PinUse& second) {
  return first.sharing == second.sharing && first.sharing != Sharing::never && first.sharing != Sharing::select &&
         first.display_index != second.display_index;
}

std::string_view remedy(const PinUse& first, const PinUse& second) {
  const bool two_displays =
      !first.display.empty() && !second.display.empty() && first.display_index != second.display_index;
  if (two_displays && first.sharing == Sharing::select && second.sharing == Sharing::select)
    return "each display needs its own";
  if (second.sharing == Sharing::kernel_bus) return "this display's bus takes that pin, so move the other part";
  if (two_displays && first.role == second.role) return "a shared backlight needs the same `active` level";
  return "choose another pin";
}

}  // namespace

PinLedger::PinLedger(std::string_view chip)
    : is_pi_header_{chip == "auto"},
      is_likely_pi_{is_pi_header_ || chip.starts_with("pinctrl-bcm") || chip == "pinctrl-rp1" ||
                    chip.ends_with("gpiochip0")} {}

std::optional<Pin> PinLedger::claim(const Field& field, const PinUse& use) {
  return claim_if_given(field.required(fmt::format("give the BCM number of the {}", use.role)), use);
}

std::optional<Pin> PinLedger::claim_if_given(const Field& field, const PinUse& use) {
  constexpr unsigned highest_on_header = 27;
  const auto pin = field.pin(is_pi_header_ ? highest_on_header : Pin::limit - 1);
  if (pin) reserve(field, *pin, use);
  return pin;
}

void PinLedger::reserve(const Field& field, Pin pin, const PinUse& use) {
  auto& earlier = uses_[pin.number];
  const auto clash = std::ranges::find_if(earlier, [&](const PinUse& other) { return !can_share(other, use); });
  if (clash == earlier.end()) {
    earlier.push_back(use);
  } else {
    field.error(fmt::format("{} is already the {}{}{}; {}", to_string(pin), clash->role,
                            clash->display.empty() ? "" : " of ", clash->display, remedy(*clash, use)));
  }
}

}  // namespace sterild::settings
