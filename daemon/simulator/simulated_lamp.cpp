#include "daemon/simulator/simulated_lamp.hpp"

#include <algorithm>
#include <cmath>

namespace sterild {

SimulatedLamp::Light::Light(const hal::Clock& light_clock, const settings::Settings& settings)
    : clock{light_clock},
      when_new{settings.rules.irradiance.value_or(Irradiance{2})},
      rated_life{settings.lamp.rated_life} {}

Irradiance SimulatedLamp::Light::irradiance() const {
  const auto since = lit_since.load();
  if (since == never) return {};
  const std::chrono::duration<double> lit = clock.now() - since;
  const double warmth = 1 - std::exp(-lit / 30s) * 2 / 3;
  const double youth = std::max(1 - 0.3 * (burnt.load() + lit) / rated_life, 0.0);
  return when_new * (warmth * youth * output_percent / 100);
}

hal::LightSensor::Reading SimulatedLamp::Light::read() {
  using enum SensorCondition;
  const auto truth = irradiance();
  const auto lied_for = clock.now() - lies_since.load();
  switch (condition.load()) {
    case hung: condition.wait(hung); return hal::SensorProblem{"it hung"};
    case vanished: return hal::SensorProblem{"it has vanished"};
    case saturated: return lit_since.load() == never ? Reading{truth} : hal::SensorProblem{"it is saturated", true};
    case frozen:
    case stuck: return false_level;
    case blind: return Irradiance{};
    case offset: return truth + false_level;
    case drifting: return truth + false_level.load() * std::min(in_seconds(lied_for) / in_seconds(lie_time), 1.0);
    case bursting: return lied_for <= lie_time.load() ? false_level.load() : truth;
    case ok: break;
  }
  return truth;
}

SimulatedLamp::SimulatedLamp(const settings::Settings& settings, mock::Chip& chip, const hal::Clock& clock)
    : wiring_{settings.wiring},
      dark_below_{settings.sensor.value_or(settings::Sensor{}).dark_below},
      chip_{chip},
      light_{std::make_shared<Light>(clock, settings)} {
  if (wiring_.sense) chip.drive(wiring_.sense->pin, !wiring_.sense->active);
  for (const auto& relay : wiring_.relays) chip.attach(*this, Levels::mask(relay.pin));
}

void SimulatedLamp::set(Condition condition, int output_percent) {
  condition_ = condition;
  light_->output_percent = output_percent;
  update();
}

void SimulatedLamp::set_sensor(SensorCondition condition, std::optional<Irradiance> level,
                               std::optional<Duration> time) {
  using enum SensorCondition;
  const bool is_added = condition == offset || condition == drifting;
  const auto usual = is_added ? dark_below_ * 0.8 : light_->when_new * (condition == bursting ? 100 : 1);
  light_->false_level = condition == frozen ? irradiance() : level.value_or(usual);
  light_->lies_since = light_->clock.now();
  light_->lie_time = std::max<Duration>(time.value_or(condition == bursting ? 500ms : 10s), 1ns);
  light_->condition = condition;
  light_->condition.notify_all();
}

void SimulatedLamp::set_sense(SenseCondition condition) {
  const auto as_it_is = light_->lit_since.load() == never ? SenseCondition::blind : SenseCondition::stuck;
  sense_ = condition == SenseCondition::frozen ? as_it_is : condition;
  update();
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
  const bool shows_light = sense_ == SenseCondition::ok ? lit : sense_ == SenseCondition::stuck;
  if (const auto& sense = wiring_.sense) chip_.force(sense->pin, shows_light ? sense->active : !sense->active);
}

}  // namespace sterild
