#pragma once

#include <set>
#include <string>

#include "daemon/loop/log.hpp"

namespace sterild::gateway::mqtt {

// Logs a lasting failure once for each of its causes, and once more when it is over.
class Complaints {
 public:
  explicit Complaints(Log& log) : log_{log} {}

  void make(const std::string& message) {
    constexpr std::size_t most = 16;
    if (made_.size() < most && made_.insert(message).second) log_.warn(message);
  }

  void withdraw(const std::string& message) {
    if (!made_.empty()) log_.info(message);
    made_.clear();
  }

  [[nodiscard]] bool stand() const { return !made_.empty(); }

 private:
  Log& log_;
  std::set<std::string> made_;
};

}  // namespace sterild::gateway::mqtt
