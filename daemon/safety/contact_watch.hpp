#pragma once

#include <cstdint>
#include <optional>

#include "daemon/cycle/events.hpp"
#include "hal/clock.hpp"
#include "hal/gpio.hpp"

namespace sterild::safety {

// Reads one contact, which is `closed` while it is safe, and tells a ballast's false edges from an opening.
class ContactWatch {
 public:
  // A pulse shorter than this that already reads closed again is noise.
  static constexpr Duration noise_limit = 2ms;

  enum class Verdict : std::uint8_t { closed, open, unreadable };

  struct Reading {
    Verdict verdict = Verdict::closed;  // `open` also if the contact has been open since the last reading, or may have
    std::optional<cycle::Opening> opening;
    bool had_edges = false;
    bool reads_open = false;  // the level itself, now
  };

  // The `contacts` that one thread watches share its allowance of edges.
  ContactWatch(Level closed, Instant now, std::uint8_t contacts = 1)
      : closed_{closed}, contacts_{contacts}, accounted_to_{now} {}

  // Never waits. `at` is a time from just before the call. If the reading before began more than `longest_gap`
  // ago, the thread is taken to have stalled, and half a pulse is an opening whose other edge was lost.
  [[nodiscard]] Reading read(hal::Input& input, const hal::Clock& clock, Instant at, Duration longest_gap) noexcept;

  // Edges come so fast that waking for each could use up a real-time thread's share of the core.
  [[nodiscard]] bool is_stormy(Instant now) const noexcept { return calm_at_ - now > storm_edges * edge_allowance(); }
  [[nodiscard]] bool is_readable() const noexcept { return is_readable_; }
  [[nodiscard]] std::uint32_t noise_pulses() const noexcept { return noise_pulses_; }

  bool operator==(const ContactWatch&) const = default;

 private:
  static constexpr int storm_edges = 100;  // beyond the allowance

  [[nodiscard]] Duration edge_allowance() const noexcept { return contacts_ * 250us; }
  [[nodiscard]] Verdict judge(std::span<const hal::Edge> edges, Level level, Instant now, bool stalled) noexcept;
  [[nodiscard]] cycle::Opening opening_in(std::span<const hal::Edge> edges, Level level, Instant now) const noexcept;

  Level closed_;
  std::uint8_t contacts_;
  bool closing_edge_due_ = false;  // an opening has been judged, and its closing edge is still to come
  bool read_open_ = false;         // the level at the last reading
  bool is_readable_ = true;        // at the last reading
  std::uint32_t noise_pulses_ = 0;
  Instant accounted_to_;  // up to here, the contact is known to have been closed or has been reported open
  Instant calm_at_;
};

}  // namespace sterild::safety
