#include <fmt/core.h>

#include <bit>
#include <cmath>

#include "daemon/settings/readers.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"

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
      lamp.key("warm_up",
               "How long the lamp takes to warm up, for an estimate and for judging its [fading](lamp.md#fading).")
          .duration(0s, 1h, rules.warm_up);
  auto& [life, starts, operations, percent] = settings.lamp;
  percent = lamp.key("end_of_life_percent", "For an estimate: how much light is left at the rated life.")
                .integer(1, 100, percent);
  life = lamp.key("rated_life", "A warning comes at 90 % of this.").duration(1s, longest_duration, life);
  starts = lamp.key("rated_starts", "A warning comes at 90 % of this.").integer(1, largest_count);
  operations =
      lamp["relay"].key("rated_operations", "A warning comes at 90 % of this.").integer(1, largest_count, operations);
}

namespace {

// With longer readings than this in all, the bus could not be free for half of the time.
constexpr Duration longest_integration = 256ms;
constexpr Duration chips_own_integration = 64ms;

void read_gain_and_integration(const Field& keys, hal::IioConfig& iio) {
  const auto gain = keys.key("gain", "An AS7331's [gain](lamp.md#the-as7331), a power of two.", "the chip's own, 2");
  iio.gain = gain.integer(1, 2048);
  if (iio.gain && !std::has_single_bit(static_cast<unsigned>(*iio.gain)))
    gain.error("must be 1, 2, 4, 8 and so on, up to 2048");
  const auto time =
      keys.key("integration", "How long one of its readings takes, a power of two in ms.", "the chip's own, `64ms`");
  iio.integration = time.duration(1ms, longest_integration);
  if (iio.integration && !std::has_single_bit(static_cast<unsigned>(*iio.integration / 1ms)))
    time.error("must be 1ms, 2ms, 4ms, 8ms and so on, up to 256ms");
}

Sensor read_sensor(const std::string& name, const Field& field) {
  const auto keys = field.mapping();
  Sensor sensor{name};
  auto& iio = sensor.iio;
  iio.model = &keys.key("model", "`adc` is a photodiode on an ADC.").row_of(hal::sensor_models);
  const auto device = keys.key("device", "Its IIO name, or its directory.");
  iio.device = iio.model->usual_device.empty()
                   ? device.required("give the ADC's IIO name, such as ads1015").text().value_or("")
                   : device.text(std::string{iio.model->usual_device});
  sensor.dark_below =
      keys.key("dark_below", "A reading under this irradiance counts as dark.").irradiance(sensor.dark_below);
  if (!iio.model->channel.empty()) {
    read_gain_and_integration(keys, iio);
    return sensor;
  }

  auto& adc = iio.adc.emplace(hal::IioConfig::Adc{});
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

std::vector<Sensor> read_several(const Field& field) {
  std::vector<Sensor> sensors;
  Duration integration{};
  for (const auto& [name, entry] : field.entries()) {
    if (!entry.check_name(name)) continue;
    const auto sensor = read_sensor(name, entry.required("give its `model`"));
    const auto channel = [](const Sensor& each) { return each.iio.adc ? each.iio.adc->channel : -1; };
    for (const auto& other : sensors) {
      if (text::same(other.name, name))
        entry.error("has the same letters as another sensor's name; rename one of them");
      if (other.iio.device == sensor.iio.device && channel(other) == channel(sensor))
        entry.warn(
            fmt::format("reads the same part as {}; give each its own `device` or `channel`", text::quote(other.name)));
    }
    if (sensor.iio.model->is_on_i2c) integration += sensor.iio.integration.value_or(chips_own_integration);
    if (sensors.size() == cycle::most_sensors) entry.error("is one too many; there may be four sensors at most");
    if (sensors.size() < cycle::most_sensors) sensors.push_back(sensor);
  }
  if (integration > longest_integration)
    field.error("would keep the I2C bus for over 256ms at each reading; shorten their `integration`");
  std::ranges::sort(sensors, {}, &Sensor::name);
  return sensors;
}

void check_wavelength(const Field& field, const std::vector<Sensor>& sensors) {
  const auto centimetres = field.parsed(parse_centimetres);
  if (!centimetres) return;
  const double nm = std::round(*centimetres * 1e8) / 10;
  if (nm < 180 || nm > 400) return field.error("is not ultraviolet; write it like 254nm");
  for (const auto& sensor : sensors) {
    const auto& iio = sensor.iio;
    if (nm >= iio.model->shortest_nm && nm <= iio.model->longest_nm) continue;
    field.error(fmt::format("{} is blind at {}nm, since an {} sees only {} to {}nm; fit one that is made for this lamp",
                            sensor.in_words(), nm, iio.model->name, iio.model->shortest_nm, iio.model->longest_nm));
  }
}

}  // namespace

std::vector<Sensor> read_sensors(const Field& root) {
  const auto one = root.key("sensor", "A [sensor](lamp.md#sensors) that measures the dose.");
  const auto several = root.key("sensors",
                                "In place of `sensor`, [up to four](lamp.md#several-sensors), each under a name of "
                                "your own and with the keys of `sensor`.");
  auto sensors = read_several(several);
  if (one && !sensors.empty()) several.error("can't go with `sensor`; move that one here, under a name");
  if (one) sensors = {read_sensor("", one)};
  check_wavelength(root["lamp"].key("wavelength", "As in `254nm`. A sensor that is blind there is refused."), sensors);
  return sensors;
}

Checks read_checks(const Field& field, bool knows_dose) {
  const auto keys = field.mapping();
  const auto dose = keys.key("dose", "How often a [dose check](commissioning.md#checks) falls due, as in `30d`.");
  if (dose && !knows_dose) dose.error("needs a way to know the dose; add a `sensor`, or state lamp.irradiance");
  return {
      dose.parsed(parse_period),
      keys.key("selftest", "How often the self-test falls due, as in `90d`.").parsed(parse_period),
      keys.key("overdue", "`refuse` bars ordinary cycles while a check is due.").choice({"warn", "refuse"}, 0) == 1};
}

}  // namespace sterild::settings
