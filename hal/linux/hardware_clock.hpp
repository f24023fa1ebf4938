#pragma once

#include <filesystem>

#include "hal/time.hpp"

namespace sterild::hal {

// The kernel's first real-time clock, as a witness for the wall clock.
class HardwareClock {
 public:
  // `not_before` is when the last record was written.
  explicit HardwareClock(WallTime not_before, std::filesystem::path directory = "/sys/class/rtc/rtc0")
      : not_before_{not_before}, directory_{std::move(directory)} {}

  // Asking the chip may mean waiting for its bus, so an answer stands for a minute, unless the wall clock is set.
  [[nodiscard]] bool vouches_for(WallTime wall, Instant now);

 private:
  [[nodiscard]] bool agrees_with(WallTime wall, Duration uptime) const;

  WallTime not_before_;
  std::filesystem::path directory_;
  Instant asked_at_ = never;
  WallTime wall_then_;
  bool has_agreed_ = false;
};

}  // namespace sterild::hal
