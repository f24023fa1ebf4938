#pragma once

#include <optional>

#include "daemon/safety/wiring.hpp"
#include "hal/switch.hpp"

namespace sterild::safety {

// A line that toggles only while the lamp may be on, for a circuit that cuts the lamp when the daemon hangs or dies.
class Heartbeat {
 public:
  Heartbeat(hal::Chip& chip, HeartbeatLine line)
      : output_{chip, {line.pin, Level::high}, "heartbeat"}, hold_{line.hold} {}

  // Toggles if it is time to. False if the write failed.
  [[nodiscard]] bool beat(Instant now) noexcept;

  // Leaves the line low. False if the write failed.
  [[nodiscard]] bool rest() noexcept;

  // Whether the circuit may have cut the lamp for want of a toggle.
  [[nodiscard]] bool lapsed(Instant now) const noexcept { return toggled_at_ && now - *toggled_at_ > hold_; }

 private:
  hal::Switch output_;
  Duration hold_;
  std::optional<Instant> toggled_at_;  // empty at rest
  bool high_ = false;
};

}  // namespace sterild::safety
