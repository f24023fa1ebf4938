#pragma once

#include "daemon/settings/pin_ledger.hpp"
#include "daemon/settings/settings.hpp"

// The switches of a cabinet: its door, its guards and its buttons.
namespace sterild::settings {

// `active` is the level that the mapping `contact` gives, if it gives a good one.
[[nodiscard]] InputLine read_contact(const Field& contact, std::optional<Level> active, std::string role,
                                     PinLedger& pins);

void read_door(const Field& field, PinLedger& pins, Settings& settings);
void read_guards(const Field& field, PinLedger& pins, Settings& settings);
[[nodiscard]] Buttons read_buttons(const Field& field, PinLedger& pins);

}  // namespace sterild::settings
