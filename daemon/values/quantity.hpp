#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "hal/light.hpp"

// Each parser throws std::invalid_argument, whose message gives the cause and the way out.
namespace sterild {

enum class DoseSource : std::uint8_t { measured, estimated };

// `40mJ/cm2`, `400 J/m²`, `0.04J/cm2`.
[[nodiscard]] Dose parse_dose(std::string_view text);

// `1.2mW/cm2`, `1200µW/cm²`, `12W/m2`.
[[nodiscard]] Irradiance parse_irradiance(std::string_view text);

// The dose is rounded down to three or more figures, so that it is never overstated.
[[nodiscard]] std::string format_dose_number(Dose dose);
[[nodiscard]] inline std::string format_dose(Dose dose) { return format_dose_number(dose) + " mJ/cm²"; }

}  // namespace sterild
