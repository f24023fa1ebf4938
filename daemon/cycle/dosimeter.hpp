#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "hal/light.hpp"

namespace sterild::cycle {

// From what a sensor counts, or an estimate comes to, to the dose at the worst place. docs/commissioning.md explains
// it.
struct DoseScale {
  double factor = 1;
  // Caution left the rest of the reference cycle's light uncounted, which raised the factor. So no cycle counts a
  // larger share of its own light than this.
  double share = 1;
  bool is_known = true;  // if not, the dose makes up for nothing that a load is owed

  bool operator==(const DoseScale&) const = default;
};

// Adds one cycle's readings of irradiance up to a dose, and believes no more of them than the lamp can have given.
// docs/lamp.md explains each bound.
class Dosimeter {
 public:
  // What the lamp is known to give at its brightest.
  struct Known {
    enum class From : std::uint8_t { nothing, earlier_cycles, settings };
    From from = From::nothing;
    Irradiance level;

    bool operator==(const Known&) const = default;
  };

  // A reading of more than this many times the known level is not believed.
  static constexpr int most_above_known = 4;

  Dosimeter() = default;
  // An estimate has no bursts and no zero, so nothing of it is held back.
  Dosimeter(Known known, DoseScale scale, bool is_measured) : known_{known}, scale_{scale}, is_measured_{is_measured} {}

  // The reading was taken at some time between `from` and `by`.
  void take(Irradiance reading, Instant from, Instant by);
  // `warmth` is the share of `when_warm` that the lamp is taken to give so far.
  void take_estimate(Irradiance when_warm, double warmth, Instant at);
  // No dose is counted across `at`, since the lamp may have been dark then.
  void break_off(Instant at);
  // The same, where there may have been light that goes uncounted.
  void lose_light(Instant at);
  // The sensor has read `zero` in the dark. A zero that has risen is taken off all that has been counted, too.
  void begin_lighting(Irradiance zero);

  [[nodiscard]] Dose dose() const;
  // The most that can have fallen on the sensor in `relay_time`, with no caution and no factor.
  [[nodiscard]] Dose most_in(Duration relay_time) const;
  // What is left of `counted`, if the sensor reads `zero` in the dark afterwards.
  [[nodiscard]] Dose after_drift(Dose counted, Irradiance zero) const;
  // When the dose will be `wanted`, if that is no more than `reach` after the latest reading.
  [[nodiscard]] Instant reaches_at(Dose wanted, Duration reach) const;

  // The latest reading as far as it is believed; none until the light has outlasted a burst.
  [[nodiscard]] std::optional<Irradiance> irradiance() const;
  // How fast the dose grows by the latest reading, believed or not, and that reading's time. It is good for a forecast
  // on show, and for nothing else.
  [[nodiscard]] std::optional<std::pair<Irradiance, Instant>> latest() const;
  [[nodiscard]] bool has_lost_light() const { return has_lost_light_; }
  [[nodiscard]] bool reads_too_high() const { return reads_too_high_; }
  [[nodiscard]] Irradiance peak() const { return peak_; }
  // The brightest that this cycle has shown the lamp to be; nothing, if the sensor was not believed to the end.
  [[nodiscard]] Irradiance brightest() const;

  // A copy without what moves while the sense line is dark.
  [[nodiscard]] Dosimeter without_progress() const;

  bool operator==(const Dosimeter&) const = default;

 private:
  struct Entry {
    Instant from;
    Instant by;
    Irradiance read;  // less the zero
    Irradiance held;  // the highest level that the readings around this one kept up for longer than a burst

    [[nodiscard]] Irradiance believed() const;
    bool operator==(const Entry&) const = default;
  };

  [[nodiscard]] std::span<const Entry> window() const { return std::span{entries_}.first(count_); }
  [[nodiscard]] bool outlasts_a_burst(const Entry& first, const Entry& last) const;
  [[nodiscard]] bool is_too_high(Irradiance read) const;
  [[nodiscard]] Dose without_caution() const { return is_measured_ ? counted_ : when_warm_ * counted_for_; }
  [[nodiscard]] Irradiance dose_rate(Irradiance read) const;
  void learn(Irradiance level, Duration time);
  void count_oldest();

  std::array<Entry, 10> entries_{};  // the latest readings without a break, oldest first
  std::size_t count_ = 0;
  Instant unbroken_since_;
  Instant read_at_;
  Dose counted_;  // from the readings that have left the window
  Duration counted_for_{};
  Irradiance zero_;
  Irradiance peak_;
  Irradiance lighting_peak_;  // of the latest lighting whose light has outlasted a burst
  bool is_relit_ = false;     // and no light has yet
  Irradiance when_warm_;      // of an estimate
  Known known_;
  DoseScale scale_;
  Duration learnt_for_{};
  bool is_measured_ = false;
  bool has_lost_light_ = false;
  bool reads_too_high_ = false;
};

}  // namespace sterild::cycle
