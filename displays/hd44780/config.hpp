#pragma once

#include <cstdint>
#include <vector>

#include "displays/text/bitmap.hpp"
#include "hal/pins.hpp"

namespace sterild::hd44780 {

// `ascii` is for an unknown mask, and relies only on the characters that all masks share.
enum class Rom : std::uint8_t { a00, cyrillic, ascii };

struct Config {
  Pin rs;
  Pin e;
  std::vector<Pin> data;  // DB4 to DB7, or DB0 to DB7
  Size cells{16, 2};
  Rom rom = Rom::a00;
  int slowdown = 1;  // stretches set-up times and pulses, for long cables

  bool operator==(const Config&) const = default;
};

}  // namespace sterild::hd44780
