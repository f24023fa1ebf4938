#include "daemon/light/light_meter.hpp"

#include <algorithm>
#include <utility>

namespace sterild {

LightMeter::LightMeter(const settings::Settings& settings, std::shared_ptr<hal::LightSensor> sensor, LampAge lamp_age,
                       EventLoop& loop, Cabinet& cabinet)
    : settings_{settings},
      sensor_{std::move(sensor)},
      lamp_age_{std::move(lamp_age)},
      loop_{loop},
      cabinet_{cabinet},
      next_{loop.timer([this] { sensor_ ? measure() : estimate(); })},
      overdue_{loop.timer([this] { report_silence(); })},
      worker_{sensor_ ? loop.worker("sensor") : nullptr} {
  if (!settings.dose_source()) return;
  next_->set(loop.now());
  cabinet.observe([this](const Status& status) {
    told_ = status.sensor_light;
    // The lamp is not lit until the sensor has been read since the request.
    const bool is_starting = status.phase == cycle::Phase::starting;
    const bool was_asked = std::exchange(phase_, status.phase) != status.phase && is_starting;
    const bool was_watching = std::exchange(watches_closely_, status.lamp || status.under_way());
    const bool switched = std::exchange(relay_, status.relay) != status.relay;
    if (was_asked || switched || (watches_closely_ && !was_watching)) next_->set(loop_.now());
  });
}

// A lamp fades evenly, past its rated life too. The cycle allows for its warming up.
void LightMeter::estimate() {
  const auto age = lamp_age_();
  if (!relay_ || !age) return;
  const auto& lamp = settings_.lamp;
  const double loss = in_seconds(*age) / in_seconds(lamp.rated_life) * (100 - lamp.end_of_life_percent) / 100;
  cabinet_.send(cycle::LightEstimated{*settings_.rules.irradiance * std::max(1 - loss, 0.0), loop_.now()});
  next_->set(loop_.now() + lit_period);
}

// A reading is dated from when the read began, so a slow reading is already stale when it arrives.
void LightMeter::measure() {
  if (asked_at_) return overdue_->set(*asked_at_ + cycle::uv_sensor.longest_gap);
  const auto asked_at = asked_at_.emplace(loop_.now());
  overdue_->set(asked_at + cycle::uv_sensor.longest_gap);
  worker_->run([this, sensor = sensor_, asked_at]() -> Task {
    return [this, reading = sensor->read(), asked_at] {
      asked_at_.reset();
      overdue_->set(never);
      if (loop_.now() - asked_at < cycle::uv_sensor.longest_gap) take(reading, asked_at);
      next_->set(watches_closely_ ? asked_at + lit_period : next_beat(asked_at, dark_period));
    };
  });
}

// A sensor that hangs is reported for as long as the cycle waits to hear from it.
void LightMeter::report_silence() {
  take(hal::SensorProblem{"it does not answer"}, loop_.now());
  if (watches_closely_) next_->set(loop_.now() + lit_period);
}

void LightMeter::take(const hal::LightSensor::Reading& reading, Instant asked_at) {
  const auto* problem = std::get_if<hal::SensorProblem>(&reading);
  cycle::LightSeen seen{.at = asked_at, .read_time = loop_.now() - asked_at};
  if (problem != nullptr) {
    seen.light = problem->saturated ? cycle::Light::lit : cycle::Light::unknown;
  } else {
    seen.irradiance = std::get<Irradiance>(reading);
    seen.light = seen.irradiance < settings_.sensor->dark_below ? cycle::Light::dark : cycle::Light::lit;
  }
  // At rest, only a change or light is worth waking the safety thread for.
  if (watches_closely_ || seen.light != told_ || seen.light == cycle::Light::lit) cabinet_.send(seen);
  cabinet_.set_warning(
      "sensor", problem == nullptr ? std::nullopt : std::optional{"the UV sensor gives no dose: " + problem->message});
}

}  // namespace sterild
