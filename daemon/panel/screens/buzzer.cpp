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
    case Cue::armed: return {60ms, 100ms, 300ms};
    case Cue::warning: return {100ms, 900ms};
    case Cue::silence: return {};
    case Cue::alarm: break;
  }
  return {250ms, 250ms};
}

std::optional<Cue> cue_for_news(const Status& before, const Status& after) {
  if (after.stopping) return std::nullopt;
  if (after.uv_out_of_control() != before.uv_out_of_control())
    return after.uv_out_of_control() ? Cue::alarm : Cue::fault;
  if (after.fault) return before.fault ? std::nullopt : std::optional{Cue::fault};
  if (after.armed_for && !before.armed_for) return Cue::armed;
  if (after.phase == before.phase) return std::nullopt;

  if (after.phase == cycle::Phase::running) return Cue::start;
  if (!before.under_way() || !after.cycle) return std::nullopt;
  if (after.cycle->reason == cycle::Reason::door || after.cycle->reason == cycle::Reason::guard) return Cue::door;
  if (after.cycle->outcome) return after.cycle->unfinished() || after.unfinished ? Cue::unfinished : Cue::done;
  return std::nullopt;
}

}  // namespace

std::optional<Cue> cue_for(const Status& before, const Status& after) {
  if (after.about_to_light) return before.about_to_light ? std::nullopt : std::optional{Cue::warning};
  const auto cue = cue_for_news(before, after);
  return !cue && before.about_to_light ? Cue::silence : cue;
}

Buzzer::Buzzer(hal::Chip& chip, EventLoop& loop, const settings::Buzzer& wiring, OnProblem on_problem)
    : loop_{loop},
      line_{chip, loop, wiring.line, wiring.tone, "buzzer", std::move(on_problem)},
      timer_{loop.timer([this] { advance(); })} {}

void Buzzer::play(Cue cue) {
  cue_ = cue;
  step_ = 0;
  advance();
}

void Buzzer::advance() {
  const auto steps = rhythm(cue_);
  if (repeats()) step_ %= steps.size();
  const bool playing = step_ < steps.size();
  line_.set(playing && step_ % 2 == 0);
  timer_->set(playing ? loop_.now() + steps[step_++] : never);
}

}  // namespace sterild::screens
