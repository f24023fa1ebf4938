#include "daemon/simulator/simulated_lamp.hpp"

#include <algorithm>

namespace sterild {

struct SimulatedLamp::Light {
  static constexpr double warming_s = 30;
  static constexpr double cold_loss = 2.0 / 3;

  // This is cold_loss times exp(-lit / warming_s). The safety thread calls it, and the maths library is not locked in
  // memory.
  [[nodiscard]] static double loss_after(Duration lit) {
    constexpr int squarings = 26;
    double left = 1 / (1 + in_seconds(lit) / warming_s / (1 << squarings));
    for (int count = 0; count < squarings; ++count) left *= left;
    return cold_loss * left;
  }

  [[nodiscard]] Irradiance when_warm(Duration lit) const {
    return when_new *
           (std::max(1 - 0.3 * in_seconds(burnt.load() + lit) / in_seconds(rated_life), 0.0) * output_percent / 100);
  }

  [[nodiscard]] Irradiance irradiance() const {
    const auto since = lit_since.load();
    if (since == never) return {};
    const auto lit = clock.now() - since;
    return when_warm(lit) * (1 - loss_after(lit));
  }

  // The integral of that, over the part of the present lighting that is after `from`.
  [[nodiscard]] Dose dose_since(Instant from) const {
    const auto since = lit_since.load();
    if (since == never) return {};
    const auto warm_seconds = [](Duration lit) { return in_seconds(lit) + loss_after(lit) * warming_s; };
    const auto lit = clock.now() - since;
    return when_warm(lit) * 1s * (warm_seconds(lit) - warm_seconds(std::max(from, since) - since));
  }

  const hal::Clock& clock;
  Irradiance when_new;
  Duration rated_life;
  std::atomic<Instant> lit_since{never};
  std::atomic<Duration> burnt{};
  std::atomic<int> output_percent{100};
};

class SimulatedLamp::Sensor final : public hal::LightSensor {
 public:
  Sensor(std::shared_ptr<const Light> light, Irradiance dark_below)
      : light_{std::move(light)}, dark_below_{dark_below} {}

  void set(SensorCondition condition, std::optional<Irradiance> level, std::optional<Duration> time) {
    using enum protocol::sim::SensorCondition;
    const bool is_added = condition == offset || condition == drifting;
    const auto usual = is_added ? dark_below_ * 0.8 : light_->when_new * (condition == bursting ? 100 : 1);
    false_level_ = condition == frozen ? light_->irradiance() * sensitivity : level.value_or(usual);
    lies_since_ = light_->clock.now();
    lie_time_ = std::max<Duration>(time.value_or(condition == bursting ? 500ms : 10s), 1ns);
    condition_ = condition;
    condition_.notify_all();
  }

  [[nodiscard]] Reading read() override {
    using enum protocol::sim::SensorCondition;
    const auto truth = light_->irradiance() * sensitivity;
    const auto lied_for = light_->clock.now() - lies_since_.load();
    switch (condition_.load()) {
      case hung: condition_.wait(hung); return hal::SensorProblem{"it hung"};
      case vanished: return hal::SensorProblem{"it has vanished"};
      case saturated:
        return light_->lit_since.load() == never ? Reading{truth} : hal::SensorProblem{"it is saturated", true};
      case frozen:
      case stuck: return false_level_;
      case blind: return Irradiance{};
      case offset: return truth + false_level_;
      case drifting: return truth + false_level_.load() * std::min(in_seconds(lied_for) / in_seconds(lie_time_), 1.0);
      case bursting: return lied_for <= lie_time_.load() ? false_level_.load() : truth;
      case ok: break;
    }
    return truth;
  }

  std::atomic<double> sensitivity{1};

 private:
  std::shared_ptr<const Light> light_;
  Irradiance dark_below_;
  std::atomic<SensorCondition> condition_{SensorCondition::ok};
  std::atomic<Irradiance> false_level_;
  std::atomic<Instant> lies_since_;
  std::atomic<Duration> lie_time_{};
};

SimulatedLamp::SimulatedLamp(const settings::Settings& settings, mock::Chip& chip, const hal::Clock& clock)
    : wiring_{settings.wiring},
      chip_{chip},
      light_{new Light{clock, settings.rules.irradiance.value_or(Irradiance{2}), settings.lamp.rated_life}} {
  for (const auto& sensor : settings.sensors) sensors_.push_back(std::make_shared<Sensor>(light_, sensor.dark_below));
  if (wiring_.sense) chip.drive(wiring_.sense->pin, !wiring_.sense->active);
  for (const auto& relay : wiring_.relays) chip.attach(*this, Levels::mask(relay.pin));
}

SimulatedLamp::~SimulatedLamp() {
  for (const auto& sensor : sensors_) sensor->set(SensorCondition::ok, {}, {});
}

void SimulatedLamp::set(Condition condition, int output_percent) {
  bank_meter();
  condition_ = condition;
  light_->output_percent = output_percent;
  update();
}

void SimulatedLamp::set_sensor(SensorCondition condition, std::optional<Irradiance> level, std::optional<Duration> time,
                               std::size_t place) {
  if (place < sensors_.size()) sensors_[place]->set(condition, level, time);
}

void SimulatedLamp::set_sensitivity(double share, std::size_t place) { sensors_.at(place)->sensitivity = share; }

std::shared_ptr<hal::LightSensor> SimulatedLamp::sensor(std::size_t place) const { return sensors_.at(place); }

Irradiance SimulatedLamp::irradiance() const { return light_->irradiance(); }

SimulatedLamp::Metered SimulatedLamp::metered() const {
  return {metered_dose_.load() + light_->dose_since(metered_to_), std::max(metered_highest_.load(), irradiance())};
}

void SimulatedLamp::bank_meter() noexcept {
  const auto [dose, highest] = metered();
  metered_dose_ = dose;
  metered_highest_ = highest;
  metered_to_ = light_->clock.now();
}

void SimulatedLamp::zero_meter() {
  metered_dose_ = Dose{};
  metered_highest_ = Irradiance{};
  metered_to_ = light_->clock.now();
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
  if (!lit) bank_meter();
  if (auto dark = never; lit) {
    light_->lit_since.compare_exchange_strong(dark, now);
  } else if (const auto since = light_->lit_since.exchange(never); since != never) {
    light_->burnt = light_->burnt.load() + (now - since);
  }
  const bool shows_light = sense_ == SenseCondition::ok ? lit : sense_ == SenseCondition::stuck;
  if (const auto& sense = wiring_.sense) chip_.force(sense->pin, shows_light ? sense->active : !sense->active);
}

}  // namespace sterild
