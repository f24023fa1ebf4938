#pragma once

#include <array>
#include <csignal>
#include <cstddef>
#include <functional>
#include <system_error>
#include <thread>

namespace sterild::hal {

// SCHED_FIFO priorities. The kernel delivers door edges from an interrupt thread at 50, so the bus stays below that.
enum class Priority { bus = 40, safety = 80 };

// A named SCHED_FIFO thread, joined on destruction. Without the right to that, it runs as a normal thread.
class RealtimeThread {
 public:
  RealtimeThread(const char* name, Priority priority, std::function<void()> body);

  // Why it is not real-time, if it is not.
  [[nodiscard]] std::error_code refusal() const { return refusal_; }

 private:
  std::jthread thread_;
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

// Locked memory is resident memory, so later threads get small stacks. Call it before starting any.
void use_small_thread_stacks();

// Keeps in RAM all that the real-time threads can touch, and of the other libraries what has been used. Call it once
// those threads exist. Later mappings are left unlocked, because locking them would turn a low RLIMIT_MEMLOCK into
// failed allocations.
[[nodiscard]] std::error_code lock_memory();

}  // namespace sterild::hal
