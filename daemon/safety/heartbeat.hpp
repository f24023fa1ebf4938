#pragma once

#include <optional>

#include "hal/clock.hpp"
#include "hal/switch.hpp"

namespace sterild::safety {

// Toggles a line only while the lamp may be on, for a circuit that cuts the lamp when the daemon hangs or dies.
class Heartbeat {
 public:
  explicit Heartbeat(Duration hold) : hold_{hold} {}

  // Toggles the line if a toggle is due. Returns false if the write failed, or came too late for the circuit.
  [[nodiscard]] bool beat(hal::Switch& line, const hal::Clock& clock) noexcept;

  // Leaves the line low. False if the write failed.
  [[nodiscard]] bool rest(hal::Switch& line) noexcept;

  // Whether the circuit may have cut the lamp for want of a toggle.
  [[nodiscard]] bool lapsed(Instant now) const noexcept { return toggled_at_ && now - *toggled_at_ > hold_; }

  bool operator==(const Heartbeat&) const = default;

 private:
  Duration hold_;
  std::optional<Instant> toggled_at_;  // from just before the write; empty at rest
  bool high_ = false;
};

}  // namespace sterild::safety
