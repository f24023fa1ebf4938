#pragma once

#include "daemon/settings/display_entry.hpp"
#include "daemon/settings/field.hpp"
#include "daemon/settings/pin_ledger.hpp"
#include "daemon/settings/settings.hpp"
#include "daemon/settings/touch_layout.hpp"

// The readers of the settings' parts, from the read_*.cpp files. A result means nothing if an error was recorded.
namespace sterild::settings {

[[nodiscard]] Settings read_cabinet(const Field& document);

[[nodiscard]] TouchLayout read_touch_layout(const Field& document);

// `active` is the level that the mapping `contact` gives, if it gives a good one.
[[nodiscard]] InputLine read_contact(const Field& contact, std::optional<Level> active, std::string role,
                                     PinLedger& pins);

void read_door(const Field& field, PinLedger& pins, Settings& settings);
void read_guards(const Field& field, PinLedger& pins, Settings& settings);
[[nodiscard]] Buttons read_buttons(const Field& field, PinLedger& pins);

[[nodiscard]] std::vector<OutputLine> read_relays(const Field& field, PinLedger& pins);
[[nodiscard]] std::optional<Buzzer> read_buzzer(const Field& field, PinLedger& pins);
[[nodiscard]] std::vector<Output> read_outputs(const Field& field, const cycle::Rules& rules, PinLedger& pins);

// The keys of `lamp` that describe its light and its wear.
void read_lamp_light(const Field& lamp, Settings& settings);
// Reads `sensor` or `sensors`, and the lamp's wavelength.
[[nodiscard]] std::vector<Sensor> read_sensors(const Field& root);
[[nodiscard]] Checks read_checks(const Field& field, bool knows_dose);

[[nodiscard]] std::vector<Display> read_displays(const Field& list, Language language, PinLedger& pins);

[[nodiscard]] DisplayRepair read_display_repair(const Field& field);

[[nodiscard]] hd44780::Config read_backpack(const DisplayEntry& entry);
[[nodiscard]] hal::I2cAddress read_oled_address(const DisplayEntry& entry);
[[nodiscard]] hal::SpiPort read_spi(const DisplayEntry& entry);

// `item` is that of the last display, which must not be where an earlier one is.
void refuse_shared_address(const Field& item, const std::vector<Display>& displays);

}  // namespace sterild::settings
