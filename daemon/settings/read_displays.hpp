#pragma once

#include "daemon/settings/pin_ledger.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild::settings {

[[nodiscard]] std::vector<Display> read_displays(const Field& list, Language language, PinLedger& pins);

[[nodiscard]] DisplayRepair read_display_repair(const Field& field);

}  // namespace sterild::settings
