#pragma once

#include <memory>

#include "daemon/loop/log.hpp"

namespace sterild {

[[nodiscard]] bool stderr_is_the_journal();

// spdlog on a thread of its own. While standard error is blocked, the oldest lines are dropped.
class StderrLog final : public Log {
 public:
  StderrLog();
  ~StderrLog() override;

  void write(Severity severity, std::string_view message) override;

  // Writes what is queued, and ends the log. False if standard error stayed blocked for a second; the process must
  // then leave by std::_Exit, since a normal exit would wait for that stream too.
  [[nodiscard]] bool close();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace sterild
