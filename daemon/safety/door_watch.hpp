#pragma once

#include <cstdint>
#include <memory>

#include "hal/clock.hpp"
#include "hal/gpio.hpp"

namespace sterild::safety {

// Reads the door switch, and tells a ballast's false edges from an opening.
class DoorWatch {
 public:
  // A pulse shorter than this that already reads closed again is noise.
  static constexpr Duration noise_limit = 2ms;

  enum class Reading : std::uint8_t { closed, open, unreadable };

  DoorWatch(hal::Chip& chip, const hal::Clock& clock, InputLine line);

  // `open` also if the door has been open since the last call, or if that can't be ruled out. Never waits.
  [[nodiscard]] Reading read() noexcept;

  // The last instant at which the door is known to have been closed.
  [[nodiscard]] Instant closed_until() const noexcept { return closed_until_; }
  // Edges come so fast that waking for each could use up a real-time thread's share of the core.
  [[nodiscard]] bool is_stormy() const noexcept { return calm_at_ - clock_.now() > storm_edges * edge_allowance; }
  [[nodiscard]] std::uint32_t noise_pulses() const noexcept { return noise_pulses_; }
  [[nodiscard]] int fd() const noexcept { return input_->fd(); }

 private:
  static constexpr Duration edge_allowance = 250us;
  static constexpr int storm_edges = 100;  // beyond that allowance

  [[nodiscard]] Reading judge(std::span<const hal::Edge> edges, Level level, Instant now) noexcept;

  const hal::Clock& clock_;
  Level closed_;
  std::unique_ptr<hal::Input> input_;
  bool closing_edge_due_ = false;  // an opening has been judged, and its closing edge is still to come
  std::uint32_t noise_pulses_ = 0;
  Instant closed_until_;
  Instant calm_at_;
};

}  // namespace sterild::safety
