#pragma once

#include <memory>
#include <thread>

#include "daemon/loop/log.hpp"

namespace sterild {

[[nodiscard]] bool stderr_is_the_journal();

// Writes on a thread of its own. While standard error is blocked, the oldest lines are dropped.
class StderrLog final : public Log {
 public:
  StderrLog();
  ~StderrLog() override;

  void write(Severity severity, std::string_view message) override;

  // Writes what is queued, and ends the log. False if standard error stayed blocked for a second; the process must
  // then leave by std::_Exit, since a normal exit would wait for that stream too.
  [[nodiscard]] bool close();

 private:
  struct Queue;
  bool to_journal_ = stderr_is_the_journal();
  std::shared_ptr<Queue> queue_;
  std::thread writer_;
};

}  // namespace sterild
