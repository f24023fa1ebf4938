#include "daemon/settings/readers.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"

namespace sterild::settings {

constexpr int largest_count = 1'000'000'000;

void read_lamp_light(const Field& lamp, Settings& settings) {
  auto& rules = settings.rules;
  rules.strike_time = lamp.key("strike_time", "How long the lamp may stay dark after switching on.")
                          .duration(100ms, 1min, rules.strike_time);
  rules.afterglow = lamp.key("afterglow", "How long the lamp may stay lit after switching off.")
                        .duration(100ms, 1min, rules.afterglow);
  rules.irradiance =
      lamp.key("irradiance",
               "A new, warm lamp's irradiance at the load, for [estimating](lamp.md#estimates) a dose. A sensor's "
               "reading of over four times this is [not believed](lamp.md#what-counts-as-dose).")
          .irradiance();
  rules.warm_up =
      lamp.key("warm_up", "For an estimate: how long the lamp takes to warm up.").duration(0s, 1h, rules.warm_up);
  auto& [life, starts, operations, percent] = settings.lamp;
  percent = lamp.key("end_of_life_percent", "For an estimate: how much light is left at the rated life.")
                .integer(1, 100, percent);
  life = lamp.key("rated_life", "A warning comes at 90 % of this.").duration(1s, longest_duration, life);
  starts = lamp.key("rated_starts", "A warning comes at 90 % of this.").integer(1, largest_count);
  operations =
      lamp["relay"].key("rated_operations", "A warning comes at 90 % of this.").integer(1, largest_count, operations);
}

std::optional<Sensor> read_sensor(const Field& field) {
  if (!field) return std::nullopt;
  const auto keys = field.mapping();
  Sensor sensor;
  auto& iio = sensor.iio;
  iio.model = &keys.key("model", "`adc` is a photodiode on an ADC.").row_of(hal::sensor_models);
  const auto device = keys.key("device", "Its IIO name, or its directory.");
  iio.device = iio.model->usual_device.empty()
                   ? device.required("give the ADC's IIO name, such as ads1015").text().value_or("")
                   : device.text(std::string{iio.model->usual_device});
  sensor.dark_below =
      keys.key("dark_below", "A reading under this irradiance counts as dark.").irradiance(sensor.dark_below);
  if (!iio.model->channel.empty()) return sensor;

  auto& adc = iio.adc.emplace();
  adc.channel = keys.key("channel", "The ADC's channel.").integer(0, 255, 0);
  const auto per_mv = keys.key("per_mv", "The irradiance that one millivolt means.")
                          .required("give the irradiance that one millivolt means, such as 0.002mW/cm2");
  adc.mw_per_cm2_per_mv = per_mv.irradiance().value_or(Irradiance{}).mw_per_cm2;
  const auto saturation = keys.key("saturation", "The raw count at which it clips.")
                              .required("give the raw count at which the ADC or its amplifier clips");
  adc.saturation = saturation.integer(1, largest_count).value_or(0);
  const auto scale = keys.key("scale", "The [voltage of one count](lamp.md#sensors), as in `3.223mV`.", "the driver's");
  adc.mv_per_count = scale.parsed(parse_millivolts);
  return sensor;
}

}  // namespace sterild::settings
