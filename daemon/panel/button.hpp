#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "daemon/loop/event_loop.hpp"
#include "daemon/settings/settings.hpp"
#include "hal/gpio.hpp"

namespace sterild {

// A press is followed by either a release or, if it lasts, a long press.
enum class Gesture : std::uint8_t { press, release, long_press };

// A debounced push button. A button that is down at start-up does nothing until it has been let go.
class Button {
 public:
  // A button that stays down this much longer than a long press is reported as stuck.
  static constexpr Duration stuck_time = 8s;

  Button(hal::Chip& chip, EventLoop& loop, InputLine line, const std::string& purpose, const settings::Buttons& timing,
         std::function<void(Gesture)> on_gesture, OnProblem on_problem);

 private:
  enum class State : std::uint8_t { up, down, spent };

  void watch();
  void on_edges();
  void on_settled();
  void on_held();
  void back_off();

  EventLoop& loop_;
  Level pressed_;
  Duration debounce_;
  Duration long_press_;
  std::string purpose_;
  std::function<void(Gesture)> on_gesture_;
  OnProblem on_problem_;
  bool was_down_ = false;
  State state_ = State::spent;
  std::unique_ptr<hal::Input> input_;
  std::unique_ptr<Timer> settled_;
  std::unique_ptr<Timer> held_;
  std::unique_ptr<Timer> stuck_;
  std::unique_ptr<Watch> edges_;
};

}  // namespace sterild
