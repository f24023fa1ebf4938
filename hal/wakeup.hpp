#pragma once

#include <array>
#include <bitset>

#include "hal/file_descriptor.hpp"
#include "hal/time.hpp"

namespace sterild::hal {

// Lets one thread wake another without either taking a lock.
class Wakeup {
 public:
  Wakeup();

  void signal() const noexcept;
  void clear() const noexcept;

  // Readable from signal() until clear().
  [[nodiscard]] int fd() const noexcept { return fd_.get(); }

 private:
  FileDescriptor fd_;
};

constexpr int no_fd = -1;
using WaitList = std::array<int, 3>;

// Sleeps until one of `fds` is readable or broken, or until `deadline` on the real clock; says which were.
std::bitset<3> wait_for_input(const WaitList& fds, Instant deadline) noexcept;

[[nodiscard]] inline bool is_readable(int fd) noexcept { return wait_for_input({fd, no_fd, no_fd}, Instant{}).any(); }

}  // namespace sterild::hal
