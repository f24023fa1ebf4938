#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "daemon/cycle/dosimeter.hpp"
#include "daemon/cycle/sight.hpp"

namespace sterild::cycle {

constexpr std::size_t most_sensors = 4;

template <typename T>
using PerSensor = std::array<T, most_sensors>;

struct SensorReading {
  Light light = Light::unknown;
  std::optional<Irradiance> irradiance;  // none from a sensor that has failed, or is saturated
};

// What one UV sensor has shown.
struct SensorAccount {
  Sight sight;
  Irradiance zero;  // what it reads in the dark, with the relay off
  bool zero_has_settled = false;
  bool last_seen_dark = false;  // with the relay on
  bool last_seen_lit = false;   // with the relay off
  bool had_failed = false;      // when the cycle's exposure ended
  bool dissents = false;        // it contradicted the relay while another agreed with it
  Dosimeter dosimeter;          // of the latest cycle

  void see(Light light, Instant at, bool relay_was_off);
  // With `keeps_highest`, a zero that has settled is never replaced by a lower one.
  void see_zero(Irradiance reading, bool keeps_highest);

  bool operator==(const SensorAccount&) const = default;
};

// The UV sensors, of which the one that shows the least counts. A cabinet with none has one account, for its estimate.
class Sensors {
 public:
  Sensors() = default;
  explicit Sensors(std::size_t count) : count_{std::max<std::size_t>(count, 1)} {}

  [[nodiscard]] std::span<SensorAccount> each() { return std::span{accounts_}.first(count_); }
  [[nodiscard]] std::span<const SensorAccount> each() const { return std::span{accounts_}.first(count_); }

  [[nodiscard]] bool any(const auto& holds_of) const { return std::ranges::any_of(each(), holds_of); }
  [[nodiscard]] auto lowest(const auto& figure_of) const {
    return figure_of(*std::ranges::min_element(each(), {}, figure_of));
  }

  // What they show together. One is enough to show a lamp dark that should be lit, or lit that should be dark, and it
  // can't take that back by failing.
  [[nodiscard]] Light light_with_relay_on(bool needs_all) const;
  [[nodiscard]] Light light_with_relay_off() const;

  void note_dissent(Light expected);

  [[nodiscard]] bool last_seen_dark() const { return any(&SensorAccount::last_seen_dark); }
  [[nodiscard]] bool all_were_dark() const;
  [[nodiscard]] bool one_has_failed() const;

  [[nodiscard]] Dose dose() const;
  // What is left of the cycle's dose, `counted`, once each sensor has read its zero again. A sensor that has not been
  // seen dark leaves nothing.
  [[nodiscard]] Dose after_drift(Dose counted) const;
  // When the last of them will have counted `wanted`, if its readings still hold then.
  [[nodiscard]] Instant reach_at(Dose wanted) const;

  [[nodiscard]] Sensors without_progress() const;

  bool operator==(const Sensors&) const = default;

 private:
  PerSensor<SensorAccount> accounts_{};
  std::size_t count_ = 1;
};

}  // namespace sterild::cycle
