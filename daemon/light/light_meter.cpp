#include "daemon/light/light_meter.hpp"

#include <algorithm>
#include <utility>

namespace sterild {

Irradiance estimate_irradiance(const settings::Lamp& lamp, Duration age, Duration lit_for) {
  using Seconds = std::chrono::duration<double>;
  const double warmth = lit_for < lamp.warm_up ? Seconds{lit_for} / lamp.warm_up : 1;
  const double loss = Seconds{age} / lamp.rated_life * (100 - lamp.end_of_life_percent) / 100;
  return lamp.irradiance.value_or(Irradiance{}) * (warmth * std::max(1 - loss, 0.0));
}

LightMeter::LightMeter(const settings::Settings& settings, std::shared_ptr<hal::LightSensor> sensor,
                       std::function<Duration()> lamp_age, EventLoop& loop, Cabinet& cabinet)
    : settings_{settings},
      sensor_{std::move(sensor)},
      lamp_age_{std::move(lamp_age)},
      loop_{loop},
      cabinet_{cabinet},
      next_{loop.timer([this] { sensor_ ? measure() : estimate(); })},
      overdue_{loop.timer([this] { take(hal::SensorProblem{"it does not answer"}, loop_.now()); })},
      worker_{sensor_ ? loop.worker("sensor") : nullptr} {
  if (!settings.dose_source()) return;
  next_->set(loop.now());
  cabinet.observe([this](const Status& status) {
    told_ = status.sensor_light;
    const bool was_watching = std::exchange(watches_closely_, status.lamp);
    const bool switched = status.relay != lit_since_.has_value();
    if (switched) lit_since_ = status.relay ? std::optional{loop_.now()} : std::nullopt;
    if (switched || (watches_closely_ && !was_watching)) next_->set(loop_.now());
  });
}

void LightMeter::estimate() {
  if (!lit_since_) return;
  const auto now = loop_.now();
  cabinet_.send(cycle::IrradianceSeen{estimate_irradiance(settings_.lamp, lamp_age_(), now - *lit_since_), now});
  next_->set(now + lit_period);
}

// A reading is dated from when the read began, so a slow reading is already stale when it arrives.
void LightMeter::measure() {
  if (std::exchange(reading_, true)) return;
  const auto asked_at = loop_.now();
  overdue_->set(asked_at + cycle::uv_sensor.longest_gap);
  worker_->run([this, sensor = sensor_, asked_at]() -> Task {
    return [this, reading = sensor->read(), asked_at] {
      reading_ = false;
      overdue_->set(never);
      if (loop_.now() - asked_at < cycle::uv_sensor.longest_gap) take(reading, asked_at);
      next_->set(watches_closely_ ? asked_at + lit_period : next_beat(asked_at, dark_period));
    };
  });
}

void LightMeter::take(const hal::LightSensor::Reading& reading, Instant asked_at) {
  const auto* problem = std::get_if<hal::SensorProblem>(&reading);
  const auto irradiance = problem == nullptr ? std::optional{std::get<Irradiance>(reading)} : std::nullopt;
  if (problem != nullptr) {
    tell_light(problem->saturated ? cycle::Light::lit : cycle::Light::unknown, asked_at);
  } else {
    tell_light(*irradiance < settings_.sensor->dark_below ? cycle::Light::dark : cycle::Light::lit, asked_at);
  }
  if (lit_since_) cabinet_.send(cycle::IrradianceSeen{irradiance, asked_at});
  cabinet_.set_warning(
      "sensor", problem == nullptr ? std::nullopt : std::optional{"the UV sensor gives no dose: " + problem->message});
}

// While UV may be on, each reading is evidence. Otherwise only a change is worth waking the safety thread for.
void LightMeter::tell_light(cycle::Light light, Instant asked_at) {
  if (watches_closely_ || light != told_ || light == cycle::Light::lit)
    cabinet_.send(cycle::LightSeen{light, asked_at});
}

}  // namespace sterild
