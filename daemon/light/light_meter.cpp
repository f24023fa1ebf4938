#include "daemon/light/light_meter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "daemon/dose/fading.hpp"

namespace sterild {

LightMeter::LightMeter(const settings::Settings& settings, const SensorSource& sensor_at, LampAge lamp_age,
                       EventLoop& loop, Cabinet& cabinet)
    : settings_{settings},
      lamp_age_{std::move(lamp_age)},
      loop_{loop},
      cabinet_{cabinet},
      next_{loop.timer([this] { channels_.empty() ? estimate() : begin_round(); })},
      overdue_{loop.timer([this] { end_round(); })} {
  constexpr cycle::PerSensor<const char*> threads{"sensor", "sensor 2", "sensor 3", "sensor 4"};
  for (std::size_t place = 0; place < settings.sensors.size(); ++place)
    channels_.push_back({.sensor = sensor_at(place), .worker = loop.worker(threads.at(place))});
  if (!settings.dose_source()) return;
  next_->set(loop.now());
  cabinet.observe([this](const Status& status) {
    told_ = status.sensor_lights;
    // The lamp is not lit until the sensors have been read since the request.
    const bool is_starting = status.phase == cycle::Phase::starting;
    const bool was_asked = std::exchange(phase_, status.phase) != status.phase && is_starting;
    const bool was_watching = std::exchange(watches_closely_, status.lamp || status.under_way());
    const bool switched = std::exchange(relay_, status.relay) != status.relay;
    if (was_asked || switched || (watches_closely_ && !was_watching)) next_->set(loop_.now());
  });
}

// The cycle allows for the lamp's warming up.
void LightMeter::estimate() {
  const auto age = lamp_age_();
  if (!relay_ || !age) return;
  cabinet_.send(cycle::LightEstimated{dose::estimated_irradiance(settings_, *age), loop_.now()});
  next_->set(loop_.now() + cycle::uv_sensor.period);
}

// A sensor that still hangs from an earlier round is not waited for again.
void LightMeter::begin_round() {
  if (round_) return;
  const auto round = round_.emplace(loop_.now());
  overdue_->set(round + cycle::uv_sensor.longest_gap);
  for (auto& channel : channels_) {
    channel.reading.reset();
    channel.is_being_read ? void(channel.reading = hal::SensorProblem{"it does not answer"}) : ask(channel, round);
  }
  if (std::ranges::all_of(channels_, [](const Channel& each) { return each.reading.has_value(); })) end_round();
}

void LightMeter::ask(Channel& channel, Instant round) {
  channel.is_being_read = true;
  channel.worker->run([this, &channel, sensor = channel.sensor, round]() -> Task {
    return [this, &channel, reading = sensor->read(), round] {
      channel.is_being_read = false;
      if (round_ != round) return next_->set(loop_.now());
      if (loop_.now() - round < cycle::uv_sensor.longest_gap) channel.reading = reading;
      if (std::ranges::all_of(channels_, [](const Channel& each) { return each.reading.has_value(); })) end_round();
    };
  });
}

void LightMeter::end_round() {
  const auto asked_at = *std::exchange(round_, std::nullopt);
  overdue_->set(never);
  next_->set(watches_closely_ ? asked_at + period_after(loop_.now() - asked_at) : next_beat(asked_at, dark_period));
  report(asked_at);
}

// An AS7331 holds its bus for the whole of a reading, so the displays are then left as long again. Both mains ripples
// repeat in 50 ms, so steps of that keep the readings moving through them.
Duration LightMeter::period_after(Duration read_time) const {
  constexpr Duration step = 50ms;
  const bool holds_bus =
      std::ranges::any_of(settings_.sensors, [](const settings::Sensor& each) { return each.iio.model->is_on_i2c; });
  auto period = lit_period;
  while (holds_bus && period < 2 * read_time && period + 2 * step < cycle::uv_sensor.longest_gap) period += step;
  return period;
}

// A reading is dated from when its round began, so a slow reading is already stale when it arrives.
void LightMeter::report(Instant asked_at) {
  cycle::LightSeen seen{.at = asked_at, .read_time = loop_.now() - asked_at};
  std::optional<std::string> warning;
  bool is_news = watches_closely_;  // at rest, only a change or light is worth waking the safety thread for
  for (std::size_t place = 0; place < channels_.size(); ++place) {
    const auto reading = channels_[place].reading.value_or(hal::SensorProblem{"it does not answer"});
    const auto& sensor = settings_.sensors[place];
    auto& [light, irradiance] = seen.readings.at(place);
    if (const auto* problem = std::get_if<hal::SensorProblem>(&reading)) {
      light = problem->saturated ? cycle::Light::lit : cycle::Light::unknown;
      warning = fmt::format("{}{} gives no dose: {}", warning ? *warning + "; and " : "", sensor.in_words(),
                            problem->message);
    } else {
      irradiance = std::get<Irradiance>(reading);
      light = irradiance < sensor.dark_below ? cycle::Light::dark : cycle::Light::lit;
    }
    is_news = is_news || light != told_.at(place) || light == cycle::Light::lit;
  }
  if (is_news) cabinet_.send(seen);
  cabinet_.set_warning("sensor", warning);
}

}  // namespace sterild
