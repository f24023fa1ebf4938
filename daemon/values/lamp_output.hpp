#pragma once

#include <algorithm>
#include <cmath>

#include "daemon/values/duration.hpp"
#include "hal/light.hpp"

namespace sterild {

// A lamp whose light rises evenly from nothing to `irradiance` over `warm_up`, and then stays there.
struct LampOutput {
  Irradiance irradiance;
  Duration warm_up{};

  [[nodiscard]] Dose dose_in(Duration time) const {
    return time >= warm_up ? irradiance * (time - warm_up / 2)
                           : irradiance * time * (in_seconds(time) / in_seconds(warm_up) / 2);
  }

  // For a lamp that gives nothing, this is the longest duration.
  [[nodiscard]] Duration time_for(Dose dose) const {
    const auto when_warm = sterild::time_for(dose, irradiance, longest_duration);
    if (when_warm >= warm_up / 2) return when_warm + warm_up / 2;
    return std::chrono::ceil<Duration>(
        std::chrono::duration<double>{std::sqrt(2 * in_seconds(warm_up) * in_seconds(when_warm))});
  }

  bool operator==(const LampOutput&) const = default;
};

}  // namespace sterild
