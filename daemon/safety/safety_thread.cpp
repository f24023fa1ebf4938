#include "daemon/safety/safety_thread.hpp"

#include <algorithm>

namespace sterild::safety {

SafetyThread::SafetyThread(Interlock& interlock, Link& link, int shutdown_fd)
    : link_{link}, thread_{"safety", hal::Priority::safety, [this, &interlock, shutdown_fd] {
                             run(interlock, shutdown_fd);
                           }} {}

SafetyThread::~SafetyThread() {
  ending_ = true;
  link_.nudge();
}

void SafetyThread::run(Interlock& interlock, int shutdown_fd) noexcept {
  // service() swallows a nudge, so `ending_` is read after each service().
  for (auto next = interlock.service(); !ending_; next = interlock.service()) {
    std::array<int, 2 + cycle::most_contacts> fds{shutdown_fd, link_.command_fd()};
    std::ranges::copy(interlock.contact_fds().all, fds.begin() + 2);
    if (hal::wait_for_input(fds, next)[0]) {
      interlock.shut_down();
      shutdown_fd = hal::no_fd;
    }
  }
  interlock.shut_down();
}

}  // namespace sterild::safety
