#include "hal/linux/hardware_clock.hpp"

#include <fstream>
#include <optional>

namespace sterild::hal {

bool HardwareClock::vouches_for(WallTime wall, Instant now) {
  if (asked_at_ == never || now - asked_at_ >= 1min || std::chrono::abs(wall - wall_then_ - (now - asked_at_)) > 1s) {
    has_agreed_ = agrees_with(wall, now.time_since_epoch());
    asked_at_ = now;
    wall_then_ = wall;
  }
  return has_agreed_;
}

// A chip that has lost its time refuses to be read, or is far behind. But a Pi 5's never says so, and a program at boot
// may have moved the wall clock up to a saved time.
bool HardwareClock::agrees_with(WallTime wall, Duration uptime) const {
  const auto number_in = [this](const char* file) -> std::optional<std::int64_t> {
    std::int64_t number = 0;
    return std::ifstream{directory_ / file} >> number ? std::optional{number} : std::nullopt;
  };
  constexpr std::int64_t flat_battery_microvolts = 2'000'000;
  if (number_in("hctosys") != 1 ||
      number_in("battery_voltage").value_or(flat_battery_microvolts) < flat_battery_microvolts)
    return false;
  const auto seconds = number_in("since_epoch");
  // With no time server, the Pi's own crystal drifts from the chip's by up to 100 parts in a million.
  const auto slack = 5s + uptime / 10'000;
  return seconds && std::abs(*seconds - wall.time_since_epoch() / 1s) <= slack / 1s && wall + slack >= not_before_;
}

}  // namespace sterild::hal
