#include "daemon/panel/screens/buzzer.hpp"

#include <utility>
#include <vector>

namespace sterild::screens {
namespace {

// The lengths of a cue's beeps and of the silences between them, in turn.
std::vector<Duration> rhythm(Cue cue) {
  switch (cue) {
    case Cue::start: return {150ms};
    case Cue::done: return {400ms, 200ms, 400ms, 200ms, 400ms};
    case Cue::door: return {60ms, 60ms, 60ms, 60ms, 60ms, 60ms, 60ms};
    case Cue::unfinished: return {900ms};
    case Cue::refused: return {40ms, 80ms, 40ms};
    case Cue::fault: return {1s, 150ms, 100ms, 150ms, 1s, 150ms, 100ms};
    case Cue::alarm: break;
  }
  return {250ms, 250ms};
}

}  // namespace

std::optional<Cue> cue_for(const Status& before, const Status& after) {
  if (after.stopping) return std::nullopt;
  if (after.uv_out_of_control() != before.uv_out_of_control())
    return after.uv_out_of_control() ? Cue::alarm : Cue::fault;
  if (after.fault) return before.fault ? std::nullopt : std::optional{Cue::fault};
  if (after.phase == before.phase) return std::nullopt;

  if (after.phase == cycle::Phase::running) return Cue::start;
  if (!before.under_way() || !after.cycle) return std::nullopt;
  if (after.cycle->reason == cycle::Reason::door) return Cue::door;
  if (after.cycle->outcome) return after.cycle->unfinished() ? Cue::unfinished : Cue::done;
  return std::nullopt;
}

Buzzer::Buzzer(hal::Chip& chip, EventLoop& loop, OutputLine line, OnProblem on_problem)
    : loop_{loop},
      output_{chip, line, "buzzer"},
      on_problem_{std::move(on_problem)},
      timer_{loop.timer([this] { advance(); })},
      report_{loop.timer([this] { on_problem_(problem_); })} {}

void Buzzer::play(Cue cue) {
  cue_ = cue;
  step_ = 0;
  advance();
}

void Buzzer::advance() {
  const auto steps = rhythm(cue_);
  if (cue_ == Cue::alarm) step_ %= steps.size();
  const bool playing = step_ < steps.size();
  sounding_ = playing && step_ % 2 == 0;
  const auto failed = output_.set(sounding_);
  const auto problem =
      failed ? std::optional{"the buzzer's line can't be written (" + failed.message() + "); check its chip"}
             : std::nullopt;
  if (std::exchange(problem_, problem) != problem) report_->set(loop_.now());
  if (playing) {
    timer_->set(loop_.now() + steps[step_++]);
  } else if (failed) {
    timer_->set(loop_.now() + 1s);  // a failed write is retried, or the buzzer might sound for ever
  }
}

}  // namespace sterild::screens
