#include "daemon/settings/read_light.hpp"

#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"

namespace sterild::settings {

Lamp read_lamp_health(const Field& lamp) {
  constexpr int most = 1'000'000'000;
  const Lamp usual;
  return {
      .rated_life = lamp["rated_life"].duration(1s, longest_duration).value_or(usual.rated_life),
      .rated_starts = lamp["rated_starts"].integer(1, most),
      .rated_operations = lamp["relay"]["rated_operations"].integer(1, most).value_or(usual.rated_operations),
      .end_of_life_percent = lamp["end_of_life_percent"].integer(1, 100).value_or(usual.end_of_life_percent),
  };
}

std::optional<Sensor> read_sensor(const Field& field) {
  const bool is_adc =
      field["model"].required("write as7331, or adc for a photodiode on an ADC").choice({"as7331", "adc"}) == 1U;
  const auto keys =
      field.mapping(is_adc ? Names{"model", "device", "dark_below", "channel", "per_mv", "saturation", "scale"}
                           : Names{"model", "device", "dark_below"});
  if (!keys) return std::nullopt;

  Sensor sensor;
  sensor.iio.device = keys["device"].text().value_or(sensor.iio.device);
  sensor.dark_below = keys["dark_below"].parsed(parse_irradiance).value_or(sensor.dark_below);
  if (!is_adc) return sensor;

  keys["device"].require("give the ADC's IIO name, such as ads1015");
  sensor.iio.adc = {
      keys["channel"].integer(0, 255).value_or(0),
      keys["per_mv"]
          .required("give the irradiance that one millivolt means, such as 0.002mW/cm2")
          .parsed(parse_irradiance)
          .value_or(Irradiance{})
          .mw_per_cm2,
      keys["saturation"]
          .required("give the raw count at which the ADC or its amplifier clips")
          .integer(1, 1'000'000'000)
          .value_or(0),
      keys["scale"].parsed(parse_millivolts),
  };
  return sensor;
}

}  // namespace sterild::settings
