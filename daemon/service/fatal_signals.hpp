#pragma once

#include "daemon/safety/interlock.hpp"
#include "hal/realtime.hpp"

namespace sterild {

// While it lives, a signal that kills the process puts the lamp off on the way down. There is one at most.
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
