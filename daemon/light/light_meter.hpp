#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "daemon/cabinet/cabinet.hpp"

namespace sterild {

// Tells the cycle the irradiance, as measured or else as estimated. A sensor also tells light from dark. The sensors
// are read side by side, in rounds, and the cycle hears of each round as one.
class LightMeter {
 public:
  using LampAge = std::function<std::optional<Duration>()>;
  using SensorSource = std::function<std::shared_ptr<hal::LightSensor>(std::size_t place)>;

  // A lamp's light ripples every 10 ms or 8.3 ms. Each reading falls 3 ms later in that ripple than the last.
  static constexpr Duration lit_period = 103ms;
  static constexpr Duration dark_period = 1s;

  // Nothing is estimated of a lamp whose age is not known.
  LightMeter(const settings::Settings& settings, const SensorSource& sensor_at, LampAge lamp_age, EventLoop& loop,
             Cabinet& cabinet);

 private:
  struct Channel {
    std::shared_ptr<hal::LightSensor> sensor;
    bool is_being_read = false;
    std::optional<hal::LightSensor::Reading> reading;  // of the round that is under way
    std::unique_ptr<Worker> worker;
  };

  void estimate();
  void begin_round();
  void ask(Channel& channel, Instant round);
  void end_round();
  void report(Instant asked_at);
  [[nodiscard]] Duration period_after(Duration read_time) const;

  const settings::Settings& settings_;
  LampAge lamp_age_;
  EventLoop& loop_;
  Cabinet& cabinet_;
  bool relay_ = false;
  cycle::Phase phase_ = cycle::Phase::idle;
  std::optional<Instant> round_;  // when the one that is under way began
  cycle::PerSensor<cycle::Light> told_{};
  bool watches_closely_ = false;  // while UV may be on, or a cycle is under way
  std::unique_ptr<Timer> next_;
  std::unique_ptr<Timer> overdue_;
  std::vector<Channel> channels_;
};

}  // namespace sterild
