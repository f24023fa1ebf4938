#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "displays/text/bitmap.hpp"
#include "hal/device.hpp"
#include "hal/pins.hpp"

namespace sterild::hd44780 {

// `ascii` is for an unknown mask, and relies only on the characters that all masks share.
enum class Rom : std::uint8_t { a00, cyrillic, ascii };

// How a module with one row is wired to the chip's two lines of memory.
enum class Addressing : std::uint8_t { split, linear };  // half of the row on each line; or all of it on one

// A PCF8574 between I2C and the module. The module's pins are then the expander's, from 0 to 7.
struct Backpack {
  hal::I2cAddress address;
  std::optional<Pin> rw;  // nullopt if R/W is grounded
  OutputLine backlight;
  bool is_lit = true;

  bool operator==(const Backpack&) const = default;
};

struct Config {
  Pin rs;
  Pin e;
  std::vector<Pin> data;  // DB4 to DB7, or DB0 to DB7
  Size cells{16, 2};
  Rom rom = Rom::a00;
  int slowdown = 1;  // stretches set-up times and pulses, for long cables
  Addressing addressing = Addressing::split;
  std::optional<Backpack> backpack;

  bool operator==(const Config&) const = default;
};

}  // namespace sterild::hd44780
