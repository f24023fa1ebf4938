#pragma once

#include "daemon/settings/pin_ledger.hpp"
#include "daemon/settings/settings.hpp"

// What a cabinet switches: its relays, its buzzer and its other outputs.
namespace sterild::settings {

[[nodiscard]] std::vector<OutputLine> read_relays(const Field& field, PinLedger& pins);
[[nodiscard]] std::optional<Buzzer> read_buzzer(const Field& field, PinLedger& pins);
[[nodiscard]] std::vector<Output> read_outputs(const Field& field, const cycle::Rules& rules, PinLedger& pins);

}  // namespace sterild::settings
