#pragma once

#include <atomic>

#include "daemon/safety/interlock.hpp"
#include "hal/realtime.hpp"

namespace sterild::safety {

// Services an interlock at the highest priority in the process.
class SafetyThread {
 public:
  // The thread itself puts the lamp off when `shutdown_fd` becomes readable, whatever the main thread is doing.
  SafetyThread(Interlock& interlock, Link& link, int shutdown_fd);
  SafetyThread(const SafetyThread&) = delete;
  SafetyThread& operator=(const SafetyThread&) = delete;

  // Returns with the lamp off.
  ~SafetyThread();

  [[nodiscard]] std::error_code realtime_refusal() const { return thread_.refusal(); }

 private:
  void run(Interlock& interlock, int shutdown_fd) noexcept;

  Link& link_;
  std::atomic<bool> ending_{false};
  hal::RealtimeThread thread_;
};

}  // namespace sterild::safety
