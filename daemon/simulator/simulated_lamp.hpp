#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "daemon/protocol/simulation.hpp"
#include "daemon/settings/settings.hpp"
#include "hal/mock/chip.hpp"

namespace sterild {

// The lamps on the relays' pins, as one, with the sense line and the sensors that see them. The lamp strikes at once,
// at a third of its output; warms up with a time constant of 30 s; and loses 30 % over its rated life.
class SimulatedLamp final : public mock::Probe {
 public:
  using Condition = protocol::sim::LampCondition;
  using SensorCondition = protocol::sim::SensorCondition;
  using SenseCondition = protocol::sim::SenseCondition;

  // A sensor may be read even after its lamp has been destroyed.
  class Sensor;

  // What a reference meter in the full light has read since it was zeroed.
  struct Metered {
    Dose dose;
    Irradiance highest;
  };

  SimulatedLamp(const settings::Settings& settings, mock::Chip& chip, const hal::Clock& clock);
  ~SimulatedLamp() override;

  void set(Condition condition, int output_percent = 100);
  // `level` is what a stuck or bursting sensor reads, or what an offset adds. A burst lasts for `time`, and a drift is
  // an offset that takes that long to grow.
  void set_sensor(SensorCondition condition, std::optional<Irradiance> level = {}, std::optional<Duration> time = {},
                  std::size_t place = 0);
  // From now on the sensor reads that share of the light, as one does that is uncalibrated or stands elsewhere.
  void set_sensitivity(double share, std::size_t place = 0);
  void set_sense(SenseCondition condition);

  // What truly falls on a load in the full light now.
  [[nodiscard]] Irradiance irradiance() const;
  [[nodiscard]] Metered metered() const;
  void zero_meter();

  [[nodiscard]] std::shared_ptr<hal::LightSensor> sensor(std::size_t place = 0) const;

  void observe(const mock::LineEvent& event) noexcept override;

 private:
  struct Light;

  void update() noexcept;
  // Call this before the light changes other than by warming up.
  void bank_meter() noexcept;

  safety::Wiring wiring_;
  mock::Chip& chip_;
  std::shared_ptr<Light> light_;
  std::vector<std::shared_ptr<Sensor>> sensors_;
  std::atomic<Condition> condition_{Condition::ok};
  std::atomic<SenseCondition> sense_{SenseCondition::ok};  // never `frozen`, which is `stuck` or `blind`
  std::atomic<Levels::Mask> relays_on_{0};
  std::atomic<Dose> metered_dose_;
  std::atomic<Irradiance> metered_highest_;
  std::atomic<Instant> metered_to_;
};

}  // namespace sterild
