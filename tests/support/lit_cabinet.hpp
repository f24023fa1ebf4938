#pragma once

#include "daemon/light/light_meter.hpp"
#include "tests/support/scenario.hpp"

namespace sterild::test {

// A scenario that meters its light, and knows what its lamp has truly given.
struct LitCabinet : Scenario {
  explicit LitCabinet(const std::string& lamp_keys, const std::string& more = "language: en",
                      const std::string& yet_more = "version: 1")
      : Scenario{{"lamp: {relay: {pin: 17, active: high}, min_off: 0s, " + lamp_keys + "}", more, yet_more}} {}

  LitCabinet& set(SimulatedLamp::Condition condition, int output = 100) {
    simulator.lamp().set(condition, output);
    return *this;
  }
  LitCabinet& set(SimulatedLamp::SensorCondition condition, std::optional<Irradiance> level = {},
                  std::optional<Duration> time = {}) {
    simulator.lamp().set_sensor(condition, level, time);
    return *this;
  }

  // Lets that much time pass, or less if the cycle ends, and adds what falls on the load to `true_dose`.
  LitCabinet& shine_for(Duration time = 1h) {
    for (const auto until = loop.now() + time; loop.now() < until && status().under_way();) {
      const auto before = simulator.lamp().irradiance();
      after(10ms);
      true_dose = true_dose + std::min(before, simulator.lamp().irradiance()) * 10ms;
    }
    return *this;
  }

  Dose true_dose;
  Duration age{};
  LightMeter meter{settings, [this](std::size_t place) { return simulator.lamp().sensor(place); },
                   [this] { return age; }, loop, cabinet()};
};

inline const std::string with_sense = "sense: {pin: 22, lit: low}";
inline const std::string with_sensor = "sensor: {model: as7331}";

}  // namespace sterild::test
