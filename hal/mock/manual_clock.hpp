#pragma once

#include <algorithm>

#include "hal/clock.hpp"

namespace sterild::mock {

// A clock whose time passes only when something waits. Only one thread may use it.
class ManualClock final : public hal::Clock {
 public:
  [[nodiscard]] Instant now() const noexcept override { return now_; }
  [[nodiscard]] WallTime wall() const noexcept override { return WallTime{wall_offset_ + now_.time_since_epoch()}; }
  [[nodiscard]] hal::TimeSource source() const override { return synchronised ? kept_by : hal::TimeSource::none; }
  [[nodiscard]] std::string boot_id() const override { return boot; }
  void wait_until(Instant deadline) noexcept override { now_ = std::max(now_, deadline); }

  void advance(Duration by) noexcept { now_ += by; }
  void jump_wall(Duration by) noexcept { wall_offset_ += by; }

  bool synchronised = true;
  hal::TimeSource kept_by = hal::TimeSource::server;
  std::string boot;

 private:
  Instant now_{1h};
  Duration wall_offset_ = std::chrono::sys_days{std::chrono::year{2030} / 1 / 1}.time_since_epoch() - 1h;
};

}  // namespace sterild::mock
