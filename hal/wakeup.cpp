#include "hal/wakeup.hpp"

#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <array>

#include "hal/linux/timespec.hpp"

namespace sterild::hal {

Wakeup::Wakeup() : fd_{checked(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "create an event descriptor")} {}

void Wakeup::signal() const noexcept { ::eventfd_write(fd_.get(), 1); }

void Wakeup::clear() const noexcept {
  eventfd_t count = 0;
  ::eventfd_read(fd_.get(), &count);
}

Ready wait_for_input(std::span<const int> fds, Instant deadline) noexcept {
  std::array<pollfd, most_waited_for> room{};
  const auto polled = std::span{room}.first(fds.size());
  std::ranges::transform(fds, polled.begin(), [](int fd) { return pollfd{fd, POLLIN, 0}; });

  const auto timeout = to_timespec(std::max<Duration>(deadline - std::chrono::steady_clock::now(), 0ns));
  ::ppoll(polled.data(), polled.size(), deadline == never ? nullptr : &timeout, nullptr);

  Ready ready;
  for (std::size_t i = 0; i < polled.size(); ++i) ready[i] = polled[i].revents != 0;
  return ready;
}

}  // namespace sterild::hal
