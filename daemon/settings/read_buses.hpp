#pragma once

#include "daemon/settings/display_entry.hpp"

// The settings of displays on I2C and SPI.
namespace sterild::settings {

[[nodiscard]] hd44780::Config read_backpack(const DisplayEntry& entry);
[[nodiscard]] hal::I2cAddress read_oled_address(const DisplayEntry& entry);
[[nodiscard]] hal::SpiPort read_spi(const DisplayEntry& entry);

// `item` is that of the last display, which must not be where an earlier one is.
void refuse_shared_address(const Field& item, const std::vector<Display>& displays);

}  // namespace sterild::settings
