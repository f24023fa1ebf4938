#pragma once

#include <cstdint>
#include <optional>

#include "daemon/cycle/events.hpp"
#include "hal/clock.hpp"
#include "hal/gpio.hpp"

namespace sterild::safety {

// Reads the door switch, and tells a ballast's false edges from an opening.
class DoorWatch {
 public:
  // A pulse shorter than this that already reads closed again is noise.
  static constexpr Duration noise_limit = 2ms;

  enum class Verdict : std::uint8_t { closed, open, unreadable };

  struct Reading {
    Verdict verdict = Verdict::closed;  // `open` also if the door has been open since the last reading, or may have
    std::optional<cycle::Opening> opening;
    bool had_edges = false;
  };

  DoorWatch(Level closed, Instant now) : closed_{closed}, accounted_to_{now} {}

  // Never waits. `at` is a time from just before the call. After `overdue_at`, the thread is taken to have stalled, and
  // half a pulse is an opening whose other edge was lost.
  [[nodiscard]] Reading read(hal::Input& input, const hal::Clock& clock, Instant at,
                             Instant overdue_at = never) noexcept;

  // Edges come so fast that waking for each could use up a real-time thread's share of the core.
  [[nodiscard]] bool is_stormy(Instant now) const noexcept { return calm_at_ - now > storm_edges * edge_allowance; }
  [[nodiscard]] std::uint32_t noise_pulses() const noexcept { return noise_pulses_; }

  bool operator==(const DoorWatch&) const = default;

 private:
  static constexpr Duration edge_allowance = 250us;
  static constexpr int storm_edges = 100;  // beyond that allowance

  [[nodiscard]] Verdict judge(std::span<const hal::Edge> edges, Level level, Instant now, bool stalled) noexcept;
  [[nodiscard]] cycle::Opening opening_in(std::span<const hal::Edge> edges, Level level, Instant now) const noexcept;

  Level closed_;
  bool closing_edge_due_ = false;  // an opening has been judged, and its closing edge is still to come
  bool read_open_ = false;         // the level at the last reading
  std::uint32_t noise_pulses_ = 0;
  Instant accounted_to_;  // up to here, the door is known to have been closed or has been reported open
  Instant calm_at_;
};

}  // namespace sterild::safety
