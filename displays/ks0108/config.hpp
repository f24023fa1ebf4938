#pragma once

#include <optional>
#include <vector>

#include "hal/pins.hpp"

namespace sterild::ks0108 {

struct Config {
  Pin rs;  // D/I
  Pin e;
  Pin cs1;
  Pin cs2;
  std::optional<Pin> reset;
  std::vector<Pin> data;  // DB0 to DB7
  // The level of CS1 that selects the left half. CS2 is always at the other.
  Level cs1_for_left = Level::high;
  int slowdown = 1;  // stretches set-up times and pulses, for long cables

  bool operator==(const Config&) const = default;
};

}  // namespace sterild::ks0108
