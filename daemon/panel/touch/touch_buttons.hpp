#pragma once

#include <array>

#include "daemon/panel/button_actions.hpp"
#include "daemon/settings/touch_layout.hpp"

namespace sterild::touch {

// What touches mean, over a link that loses and doubles them. Lighting the lamp takes a press and its release; putting
// it off takes either.
class TouchButtons {
 public:
  // The same event again within this is an echo. Nobody taps that fast on a resistive screen.
  static constexpr Duration echo_time = 200ms;

  // A release any later may belong to another touch, whose press was lost.
  static constexpr Duration longest_press = 3s;

  // PROGRAM arms the cabinet when it is let go after this long, but not so long that the release may be another's.
  static constexpr Duration shortest_hold = 2s;
  static constexpr Duration longest_hold = 8s;

  // The relay's noise can fake a touch too, though only for a few of the module's scans.
  static constexpr Duration longest_false_touch = 75ms;

  TouchButtons(Cabinet& cabinet, std::function<void(const Refused&)> on_refusal);

  // With `only_wakes`, a press does nothing but wake a dimmed screen.
  void on_touch(settings::TouchButton button, bool pressed, Instant now, bool only_wakes);

  // Forgets a press whose release can no longer be trusted to come.
  void cancel() { held_.reset(); }

 private:
  struct History {
    Instant pressed_at;
    Instant released_at;
  };

  void press(settings::TouchButton button);

  Cabinet& cabinet_;
  ButtonActions actions_;
  std::array<History, settings::touch_button_names.size()> history_{};
  std::optional<settings::TouchButton> held_;  // whose release will act
};

}  // namespace sterild::touch
