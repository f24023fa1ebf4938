#pragma once

#include <cstdint>
#include <memory>

#include "daemon/cabinet/status.hpp"
#include "daemon/panel/retried_switch.hpp"

namespace sterild::screens {

enum class Cue : std::uint8_t { start, done, door, unfinished, refused, armed, fault, alarm, warning, silence };

// The sound for a change of status, if it has one.
[[nodiscard]] std::optional<Cue> cue_for(const Status& before, const Status& after);

// The buzzer has only one tone, so the cues differ in rhythm.
class Buzzer {
 public:
  Buzzer(hal::Chip& chip, EventLoop& loop, const settings::Buzzer& wiring, OnProblem on_problem);

  // Cuts short what is playing. The alarm and the warning repeat until another cue is played.
  void play(Cue cue);

  // The same, but it gives way to a cue that repeats.
  void interject(Cue cue) {
    if (!repeats()) play(cue);
  }

  [[nodiscard]] const RetriedSwitch& line() const { return line_; }

 private:
  [[nodiscard]] bool repeats() const { return cue_ == Cue::alarm || cue_ == Cue::warning; }
  void advance();

  EventLoop& loop_;
  RetriedSwitch line_;
  std::unique_ptr<Timer> timer_;
  Cue cue_ = Cue::start;
  std::size_t step_ = 0;
};

}  // namespace sterild::screens
