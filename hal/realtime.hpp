#pragma once

#include <pthread.h>

#include <array>
#include <csignal>
#include <cstddef>
#include <functional>
#include <system_error>

namespace sterild::hal {

// SCHED_FIFO priorities. The kernel delivers door edges from an interrupt thread at 50, so the bus stays below that.
// A thread that only waits for the kernel needs none.
enum class Priority { none = 0, bus = 40, safety = 80 };

// A named SCHED_FIFO thread, joined on destruction. Without the right to that policy, it runs as a normal thread.
class RealtimeThread {
 public:
  RealtimeThread(const char* name, Priority priority, std::function<void()> body);
  RealtimeThread(const RealtimeThread&) = delete;
  RealtimeThread& operator=(const RealtimeThread&) = delete;
  ~RealtimeThread();

  // Why the thread is not real-time, if it is not.
  [[nodiscard]] std::error_code refusal() const { return refusal_; }

 private:
  static void* run(void* self) noexcept;

  const char* name_;
  std::function<void()> body_;
  pthread_t thread_{};
  std::error_code refusal_;
};

// Lets a signal handler run on this thread even when its stack has overflowed.
class SignalStack {
 public:
  SignalStack();
  SignalStack(const SignalStack&) = delete;
  SignalStack& operator=(const SignalStack&) = delete;
  ~SignalStack();

 private:
  alignas(std::max_align_t) std::array<char, std::size_t{32} * 1024> memory_{};
  stack_t previous_{};
};

}  // namespace sterild::hal
