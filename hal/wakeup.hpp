#pragma once

#include <bitset>
#include <initializer_list>
#include <span>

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
constexpr std::size_t most_waited_for = 16;
using Ready = std::bitset<most_waited_for>;

// Sleeps until one of `fds` is readable or broken, or until `deadline` on the real clock; says which were.
Ready wait_for_input(std::span<const int> fds, Instant deadline) noexcept;
inline Ready wait_for_input(std::initializer_list<int> fds, Instant deadline) noexcept {
  return wait_for_input(std::span{fds}, deadline);
}

[[nodiscard]] inline bool is_readable(int fd) noexcept { return wait_for_input({fd}, Instant{}).any(); }

}  // namespace sterild::hal
