#include "hal/linux/system_clock.hpp"

#include <sys/timex.h>

#include <fstream>

#include "hal/linux/timespec.hpp"

namespace sterild::hal {

// Below this, going to sleep and waking again takes about as long as the wait.
constexpr auto shortest_sleep = 100us;

// This is timedatectl's test: the kernel's bound on the clock's error grows to 16 s when no time server corrects the
// clock.
TimeSource SystemClock::source() const {
  timex state{};
  if (::adjtimex(&state) >= 0 && state.maxerror < 16'000'000) return TimeSource::server;
  return chip_ && chip_->vouches_for(wall(), now()) ? TimeSource::rtc : TimeSource::none;
}

std::string SystemClock::boot_id() const {
  std::string id;
  std::ifstream{"/proc/sys/kernel/random/boot_id"} >> id;
  return id;
}

void SystemClock::wait_until(Instant deadline) noexcept {
  for (auto left = deadline - now(); left > 0ns; left = deadline - now()) {
    if (left < shortest_sleep) continue;
    const auto until = to_timespec(deadline.time_since_epoch());
    ::clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, nullptr);
  }
}

}  // namespace sterild::hal
