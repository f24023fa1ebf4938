#pragma once

#include <functional>
#include <memory>

#include "daemon/cabinet/cabinet.hpp"

namespace sterild {

// The least that a lamp of this age is taken to give, that long after lighting: it warms up evenly from nothing at
// every start, and fades evenly, past its rated life too.
[[nodiscard]] Irradiance estimate_irradiance(const settings::Lamp& lamp, Duration age, Duration lit_for);

// Tells the cycle the irradiance, as measured or else as estimated. A sensor also tells light from dark.
class LightMeter {
 public:
  static constexpr Duration lit_period = cycle::uv_sensor.period;
  static constexpr Duration dark_period = 1s;

  // `sensor` is null if there is none.
  LightMeter(const settings::Settings& settings, std::shared_ptr<hal::LightSensor> sensor,
             std::function<Duration()> lamp_age, EventLoop& loop, Cabinet& cabinet);

 private:
  void estimate();
  void measure();
  void take(const hal::LightSensor::Reading& reading, Instant asked_at);
  void tell_light(cycle::Light light, Instant asked_at);

  const settings::Settings& settings_;
  std::shared_ptr<hal::LightSensor> sensor_;
  std::function<Duration()> lamp_age_;
  EventLoop& loop_;
  Cabinet& cabinet_;
  std::optional<Instant> lit_since_;
  bool reading_ = false;
  cycle::Light told_ = cycle::Light::unknown;
  bool watches_closely_ = false;  // while UV may be on
  std::unique_ptr<Timer> next_;
  std::unique_ptr<Timer> overdue_;
  std::unique_ptr<Worker> worker_;
};

}  // namespace sterild
