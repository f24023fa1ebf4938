#pragma once

#include <atomic>
#include <memory>

#include "daemon/protocol/simulation.hpp"
#include "daemon/settings/settings.hpp"
#include "hal/mock/chip.hpp"

namespace sterild {

// The lamps on the relays' pins, as one, with the sense line and the sensor that see them. The lamp strikes at once, at
// a third of its output; warms up with a time constant of 30 s; and loses 30 % over its rated life.
class SimulatedLamp final : public mock::Probe {
 public:
  using Condition = protocol::sim::LampCondition;
  using SensorCondition = protocol::sim::SensorCondition;
  using SenseCondition = protocol::sim::SenseCondition;

  SimulatedLamp(const settings::Settings& settings, mock::Chip& chip, const hal::Clock& clock);
  ~SimulatedLamp() override { set_sensor(SensorCondition::ok); }

  void set(Condition condition, int output_percent = 100);
  // `level` is what a stuck or bursting sensor reads, or what an offset adds. A burst lasts for `time`, and a drift is
  // an offset that takes that long to grow.
  void set_sensor(SensorCondition condition, std::optional<Irradiance> level = {}, std::optional<Duration> time = {});
  void set_sense(SenseCondition condition);

  // What truly falls on the load now.
  [[nodiscard]] Irradiance irradiance() const { return light_->irradiance(); }

  // The sensor may be read even after this lamp has been destroyed.
  [[nodiscard]] std::shared_ptr<hal::LightSensor> sensor() const { return light_; }

  void observe(const mock::LineEvent& event) noexcept override;

 private:
  struct Light final : hal::LightSensor {
    Light(const hal::Clock& light_clock, const settings::Settings& settings);

    [[nodiscard]] Irradiance irradiance() const;
    [[nodiscard]] Reading read() override;

    const hal::Clock& clock;
    Irradiance when_new;
    Duration rated_life;
    std::atomic<Instant> lit_since{never};
    std::atomic<Duration> burnt{};
    std::atomic<int> output_percent{100};
    std::atomic<SensorCondition> condition{SensorCondition::ok};
    std::atomic<Irradiance> false_level;
    std::atomic<Instant> lies_since;
    std::atomic<Duration> lie_time{};
  };

  void update() noexcept;

  safety::Wiring wiring_;
  Irradiance dark_below_;
  mock::Chip& chip_;
  std::shared_ptr<Light> light_;
  std::atomic<Condition> condition_{Condition::ok};
  std::atomic<SenseCondition> sense_{SenseCondition::ok};  // never `frozen`, which is `stuck` or `blind`
  std::atomic<Levels::Mask> relays_on_{0};
};

}  // namespace sterild
