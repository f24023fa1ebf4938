#pragma once

#include <functional>
#include <memory>

#include "daemon/cabinet/cabinet.hpp"

namespace sterild {

// Tells the cycle the irradiance, as measured or else as estimated. A sensor also tells light from dark.
class LightMeter {
 public:
  using LampAge = std::function<std::optional<Duration>()>;

  static constexpr Duration lit_period = cycle::uv_sensor.period;
  static constexpr Duration dark_period = 1s;

  // `sensor` is null if there is none. Nothing is estimated of a lamp whose age is not known.
  LightMeter(const settings::Settings& settings, std::shared_ptr<hal::LightSensor> sensor, LampAge lamp_age,
             EventLoop& loop, Cabinet& cabinet);

 private:
  void estimate();
  void measure();
  void take(const hal::LightSensor::Reading& reading, Instant asked_at);
  void report_silence();

  const settings::Settings& settings_;
  std::shared_ptr<hal::LightSensor> sensor_;
  LampAge lamp_age_;
  EventLoop& loop_;
  Cabinet& cabinet_;
  bool relay_ = false;
  cycle::Phase phase_ = cycle::Phase::idle;
  std::optional<Instant> asked_at_;  // of the read that is under way
  cycle::Light told_ = cycle::Light::unknown;
  bool watches_closely_ = false;  // while UV may be on, or a cycle is under way
  std::unique_ptr<Timer> next_;
  std::unique_ptr<Timer> overdue_;
  std::unique_ptr<Worker> worker_;
};

}  // namespace sterild
