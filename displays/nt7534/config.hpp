#pragma once

#include <optional>

#include "hal/device.hpp"
#include "hal/pins.hpp"

namespace sterild::nt7534 {

// How the glass is bonded to the chip.
struct Geometry {
  int column_offset = 0;  // the RAM is 132 columns wide
  int start_line = 0;
  bool reverse_segments = false;
  bool reverse_commons = true;

  bool operator==(const Geometry&) const = default;
};

// What sets the voltage on the glass.
struct Drive {
  int bias = 9;  // 1/9 or 1/7
  int regulator = 6;
  int contrast = 30;

  // The ST7565's formula; that it holds for the NT7534 is inferred.
  [[nodiscard]] constexpr double volts() const { return (3 + regulator / 2.0) * (1 - (63 - contrast) / 162.0) * 2.1; }

  bool operator==(const Drive&) const = default;
};

// The glass wants 10 V, and the chip can give 13.6 V.
constexpr double most_volts = 12;

struct Config {
  Pin rs;
  Pin clk;
  Pin sid;
  Pin cs;
  std::optional<Pin> reset;
  Geometry geometry;
  Drive drive;
  int slowdown = 1;                 // stretches the clock, for long cables and slow level shifters
  std::optional<hal::SpiPort> spi;  // in place of clk, sid and cs

  bool operator==(const Config&) const = default;
};

}  // namespace sterild::nt7534
