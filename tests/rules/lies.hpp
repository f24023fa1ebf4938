#pragma once

#include <optional>

#include "hal/light.hpp"

namespace sterild::test {

// What a cabinet's light detectors show in place of the truth.
struct Lies {
  // A sensor that reads less than this, in the cabinets that the referee judges, shows darkness.
  static constexpr Irradiance dark_below{0.5};

  std::optional<bool> line;          // light or darkness, whatever the lamp does
  std::optional<Irradiance> sensor;  // this reading, whatever the lamp does
  bool is_burst = false;             // that reading lasts for half a second at most
  Irradiance offset;                 // what the sensor adds to the truth, or the most that it drifts to
  bool drifts = false;

  [[nodiscard]] bool line_shows_light(Irradiance truth) const { return line.value_or(truth > Irradiance{}); }
  [[nodiscard]] Irradiance reading(Irradiance truth) const { return sensor.value_or(truth + offset); }
  [[nodiscard]] bool sensor_shows_light(Irradiance truth) const { return reading(truth) >= dark_below; }

  bool operator==(const Lies&) const = default;
};

}  // namespace sterild::test
