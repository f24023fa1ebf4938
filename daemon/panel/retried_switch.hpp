#pragma once

#include <memory>
#include <optional>
#include <string>

#include "daemon/loop/event_loop.hpp"
#include "hal/switch.hpp"

namespace sterild {

// An output of the main thread's. A write that fails is reported, and tried again each second.
class RetriedSwitch {
 public:
  // `name` goes on from "the" in a sentence, as in "buzzer".
  RetriedSwitch(hal::Chip& chip, EventLoop& loop, OutputLine line, const std::optional<hal::Tone>& tone,
                std::string name, OnProblem on_problem);

  void set(bool on);

  [[nodiscard]] bool is_on() const { return on_; }
  [[nodiscard]] bool works() const { return !problem_; }

 private:
  EventLoop& loop_;
  std::string name_;
  bool has_tone_;
  hal::Switch line_;
  OnProblem on_problem_;
  bool on_ = false;
  std::optional<std::string> problem_;
  std::unique_ptr<Timer> retry_;
  std::unique_ptr<Timer> report_;  // a report waits for the loop, since set() is called by the cabinet's observers
};

}  // namespace sterild
