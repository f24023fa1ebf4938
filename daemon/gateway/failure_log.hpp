#pragma once

#include <set>
#include <string>

#include "daemon/loop/log.hpp"

namespace sterild::gateway {

// Logs a lasting failure once for each of its causes, and once more when it is over.
class FailureLog {
 public:
  explicit FailureLog(Log& log) : log_{log} {}

  void report(const std::string& message) {
    constexpr std::size_t most = 16;
    if (reported_.size() < most && reported_.insert(message).second) log_.warn(message);
  }

  void report_recovery(const std::string& message) {
    if (!reported_.empty()) log_.info(message);
    reported_.clear();
  }

  [[nodiscard]] bool any() const { return !reported_.empty(); }

 private:
  Log& log_;
  std::set<std::string> reported_;
};

}  // namespace sterild::gateway
