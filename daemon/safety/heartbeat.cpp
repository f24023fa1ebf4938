#include "daemon/safety/heartbeat.hpp"

namespace sterild::safety {

// The door poll toggles the line every 5 ms. Commands and edges wake the thread too, and must not speed the heartbeat
// up much.
constexpr auto shortest_level = 4ms;

bool Heartbeat::beat(hal::Switch& line, const hal::Clock& clock) noexcept {
  const auto now = clock.now();
  if (lapsed(now)) return false;  // a toggle now would light the lamp again
  if (toggled_at_ && now - *toggled_at_ < shortest_level) return true;
  high_ = !high_;
  const bool in_time = !line.set(high_) && !lapsed(clock.now());
  toggled_at_ = now;
  return in_time;
}

bool Heartbeat::rest(hal::Switch& line) noexcept {
  if (!toggled_at_) return true;
  if (line.set(false)) return false;
  toggled_at_.reset();
  high_ = false;
  return true;
}

}  // namespace sterild::safety
