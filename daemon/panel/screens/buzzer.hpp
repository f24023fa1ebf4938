#pragma once

#include <cstdint>
#include <memory>

#include "daemon/cabinet/status.hpp"
#include "daemon/loop/event_loop.hpp"
#include "hal/switch.hpp"

namespace sterild::screens {

enum class Cue : std::uint8_t { start, done, door, unfinished, refused, fault, alarm };

// The sound for a change of status, if it has one.
[[nodiscard]] std::optional<Cue> cue_for(const Status& before, const Status& after);

// The buzzer makes its own tone, so the cues differ in rhythm.
class Buzzer {
 public:
  Buzzer(hal::Chip& chip, EventLoop& loop, OutputLine line, OnProblem on_problem);

  // Cuts short what is playing. The alarm repeats until another cue is played.
  void play(Cue cue);

  // Ignored while the alarm sounds.
  void refuse() {
    if (cue_ != Cue::alarm) play(Cue::refused);
  }

  [[nodiscard]] bool sounding() const { return sounding_; }

 private:
  void advance();

  EventLoop& loop_;
  hal::Switch output_;
  OnProblem on_problem_;
  std::optional<std::string> problem_;
  std::unique_ptr<Timer> timer_;
  std::unique_ptr<Timer> report_;  // later, since a cue is played inside a round of the cabinet's observers
  Cue cue_ = Cue::start;
  std::size_t step_ = 0;
  bool sounding_ = false;
};

}  // namespace sterild::screens
