#pragma once

#include <thread>
#include <vector>

#include "tests/bench/live_daemon.hpp"

namespace sterild::bench {

// While it lives: a spinning thread for each core, a writer that syncs without a pause beside the records, a second bus
// thread that redraws four LCDs without a pause, and 50 clients that each ask for the status 20 times a second.
class Load {
 public:
  explicit Load(const LiveDaemon& daemon);

 private:
  std::vector<std::jthread> threads_;
};

}  // namespace sterild::bench
