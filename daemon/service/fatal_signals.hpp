#pragma once

#include "daemon/safety/interlock.hpp"
#include "hal/realtime.hpp"

namespace sterild {

// While this object exists, a signal that kills the process puts the lamp off first. Only one such object may exist.
class FatalSignals {
 public:
  explicit FatalSignals(safety::Interlock& interlock);
  FatalSignals(const FatalSignals&) = delete;
  FatalSignals& operator=(const FatalSignals&) = delete;
  ~FatalSignals();

 private:
  hal::SignalStack stack_;
};

}  // namespace sterild
