#pragma once

#include "hal/device.hpp"

namespace sterild::oled {

enum class Chip : std::uint8_t { ssd1306, sh1106 };

// A module of 128 columns on I2C.
struct Config {
  Chip chip = Chip::ssd1306;
  hal::I2cAddress address;
  int height = 64;  // or 32
  // The chip's contrast register.
  std::uint8_t brightness = 128;
  std::uint8_t dim_brightness = 4;

  bool operator==(const Config&) const = default;
};

}  // namespace sterild::oled
