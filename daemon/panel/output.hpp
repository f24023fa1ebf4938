#pragma once

#include "daemon/cabinet/status.hpp"
#include "daemon/panel/retried_switch.hpp"

namespace sterild {

// A fan, a beacon or the like, which follows the status. It has a line request of its own and runs on the main thread,
// so it can't delay the relay.
class Output {
 public:
  Output(hal::Chip& chip, EventLoop& loop, const settings::Output& settings, OnProblem on_problem);

  void show(const Status& status);
  // Keeps the output on for at least this long from now.
  void hold_on_for(Duration time);

  [[nodiscard]] const settings::Output& settings() const { return settings_; }
  [[nodiscard]] const RetriedSwitch& line() const { return line_; }

 private:
  void update();

  EventLoop& loop_;
  const settings::Output& settings_;
  RetriedSwitch line_;
  bool is_wanted_ = false;
  Instant on_until_;
  std::unique_ptr<Timer> run_on_;
};

}  // namespace sterild
