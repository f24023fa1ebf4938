#include "daemon/simulator/simulated_lamp.hpp"

#include <algorithm>
#include <cmath>

namespace sterild {

SimulatedLamp::Light::Light(const hal::Clock& light_clock, const settings::Lamp& lamp)
    : clock{light_clock}, when_new{lamp.irradiance.value_or(Irradiance{2})}, rated_life{lamp.rated_life} {}

Irradiance SimulatedLamp::Light::irradiance() const {
  const auto since = lit_since.load();
  if (since == never) return {};
  const std::chrono::duration<double> lit = clock.now() - since;
  const double warmth = 1 - std::exp(-lit / 30s) * 2 / 3;
  const double youth = std::max(1 - 0.3 * (burnt.load() + lit) / rated_life, 0.0);
  return when_new * (warmth * youth * output_percent / 100);
}

hal::LightSensor::Reading SimulatedLamp::Light::read() {
  if (condition == SensorCondition::hung) {
    condition.wait(SensorCondition::hung);
    return hal::SensorProblem{"it hung"};
  }
  if (condition == SensorCondition::vanished) return hal::SensorProblem{"it has vanished"};
  if (condition == SensorCondition::saturated && lit_since.load() != never)
    return hal::SensorProblem{"it is saturated", true};
  return irradiance();
}

SimulatedLamp::SimulatedLamp(const settings::Settings& settings, mock::Chip& chip, const hal::Clock& clock)
    : wiring_{settings.wiring}, chip_{chip}, light_{std::make_shared<Light>(clock, settings.lamp)} {
  if (wiring_.sense) chip.drive(wiring_.sense->pin, !wiring_.sense->active);
  for (const auto& relay : wiring_.relays) chip.attach(*this, Levels::mask(relay.pin));
}

void SimulatedLamp::set(Condition condition, int output_percent) {
  condition_ = condition;
  light_->output_percent = output_percent;
  update();
}

void SimulatedLamp::set_sensor(SensorCondition condition) {
  light_->condition = condition;
  light_->condition.notify_all();
}

void SimulatedLamp::observe(const mock::LineEvent& event) noexcept {
  for (const auto& [pin, active] : wiring_.relays) {
    if (!event.levels.has(pin)) continue;
    event.levels.at(pin) == active ? relays_on_ |= Levels::mask(pin) : relays_on_ &= ~Levels::mask(pin);
  }
  update();
}

void SimulatedLamp::update() noexcept {
  const bool lit = condition_ == Condition::stuck || (condition_ == Condition::ok && relays_on_ != 0);
  const auto now = light_->clock.now();
  if (auto dark = never; lit) {
    light_->lit_since.compare_exchange_strong(dark, now);
  } else if (const auto since = light_->lit_since.exchange(never); since != never) {
    light_->burnt = light_->burnt.load() + (now - since);
  }
  if (const auto& sense = wiring_.sense) chip_.force(sense->pin, lit ? sense->active : !sense->active);
}

}  // namespace sterild
