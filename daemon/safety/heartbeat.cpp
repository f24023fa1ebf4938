#include "daemon/safety/heartbeat.hpp"

namespace sterild::safety {

// The door poll toggles the line every 5 ms. Commands and edges wake the thread too, and must not speed it up much.
constexpr auto shortest_level = 4ms;

bool Heartbeat::beat(Instant now) noexcept {
  if (toggled_at_ && now - *toggled_at_ < shortest_level) return true;
  toggled_at_ = now;
  high_ = !high_;
  return !output_.set(high_);
}

bool Heartbeat::rest() noexcept {
  if (!toggled_at_) return true;
  if (output_.set(false)) return false;
  toggled_at_.reset();
  high_ = false;
  return true;
}

}  // namespace sterild::safety
