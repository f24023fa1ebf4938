#include "daemon/panel/retried_switch.hpp"

#include <fmt/core.h>

#include <utility>

namespace sterild {

RetriedSwitch::RetriedSwitch(hal::Chip& chip, EventLoop& loop, OutputLine line, const std::optional<hal::Tone>& tone,
                             std::string name, OnProblem on_problem)
    : loop_{loop},
      name_{std::move(name)},
      has_tone_{tone},
      line_{chip, line, name_, tone},
      on_problem_{std::move(on_problem)},
      retry_{loop.timer([this] { set(on_); })},
      report_{loop.timer([this] { on_problem_(problem_); })} {
  // A PWM that is missing shows only in a write. udev needs a moment to give the daemon a new one's files.
  if (tone) retry_->set(loop.now() + 1s);
}

void RetriedSwitch::set(bool on) {
  on_ = on;
  const auto error = line_.set(on);
  retry_->set(error ? loop_.now() + 1s : never);
  std::optional<std::string> problem;
  if (error) {
    problem = fmt::format("the {}'s {} can't be written ({}); {}", name_, has_tone_ ? "PWM" : "line", error.message(),
                          has_tone_ ? "run `sterilctl doctor`" : "check its chip");
  }
  if (std::exchange(problem_, problem) != problem) report_->set(loop_.now());
}

}  // namespace sterild
