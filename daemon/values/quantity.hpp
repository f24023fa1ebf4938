#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "hal/light.hpp"
#include "hal/time.hpp"

// Each parser throws std::invalid_argument, whose message gives the cause and the way out.
namespace sterild {

enum class DoseSource : std::uint8_t { measured, estimated };

// `40mJ/cm2`, `400 J/m²`, `0.04J/cm2`.
[[nodiscard]] Dose parse_dose(std::string_view text);

// `1.2mW/cm2`, `1200µW/cm²`, `12W/m2`.
[[nodiscard]] Irradiance parse_irradiance(std::string_view text);

// `2700Hz`, `2.7 kHz`: an audible pitch, as its period.
[[nodiscard]] Duration parse_pitch(std::string_view text);

// `0.806mV`, `62.5µV`, in millivolts.
[[nodiscard]] double parse_millivolts(std::string_view text);

// `1.2W`, in milliwatts.
[[nodiscard]] double parse_milliwatts(std::string_view text);

// `15cm`, `150 mm`, `254nm`, in centimetres.
[[nodiscard]] double parse_centimetres(std::string_view text);

// `10%`, `7.5 %`: from 0 to 50.
[[nodiscard]] double parse_uncertainty_percent(std::string_view text);

// The dose is rounded down to three or more figures, so that it is never overstated.
[[nodiscard]] Dose rounded_down(Dose dose);
[[nodiscard]] std::string format_dose_number(Dose dose);
// A dose that is asked for is not rounded down, or a short cycle could seem to have reached it.
[[nodiscard]] std::string format_set_dose_number(Dose dose);
[[nodiscard]] inline std::string format_set_dose(Dose dose) { return format_set_dose_number(dose) + " mJ/cm²"; }
// What a cycle gave, rounded down; but never to below a set dose that it has reached.
[[nodiscard]] Dose dose_on_show(Dose given, std::optional<Dose> set);
[[nodiscard]] std::string format_given_dose_number(Dose given, std::optional<Dose> set);
[[nodiscard]] std::string format_irradiance(Irradiance irradiance);

}  // namespace sterild
