#include "daemon/panel/touch/touch_buttons.hpp"

#include <utility>

namespace sterild::touch {

using settings::TouchButton;

TouchButtons::TouchButtons(Cabinet& cabinet, std::function<void(const Refused&)> on_refusal)
    : cabinet_{cabinet}, actions_{cabinet, {"touch"}, longest_false_touch, std::move(on_refusal)} {}

void TouchButtons::on_touch(TouchButton button, bool pressed, Instant now, bool only_wakes) {
  auto& history = history_[static_cast<std::size_t>(button)];
  const bool press_was_heard = history.pressed_at > history.released_at && now - history.pressed_at <= longest_press;
  if (now - std::exchange(pressed ? history.pressed_at : history.released_at, now) < echo_time) return;

  const bool was_held = std::exchange(held_, std::nullopt) == button;
  const auto held_for = now - history.pressed_at;
  if (pressed) {
    if (!only_wakes) press(button);
  } else if (button == TouchButton::start) {
    if (was_held && held_for <= longest_press) actions_.start_button(Gesture::release);
  } else if (button == TouchButton::program) {
    if (was_held && held_for >= shortest_hold && held_for <= longest_hold) actions_.program_button(Gesture::long_press);
  } else if ((button == TouchButton::stop || button == TouchButton::pause) && !press_was_heard) {
    press(button);
  }
}

void TouchButtons::press(TouchButton button) {
  const auto status = cabinet_.status();
  switch (button) {
    case TouchButton::program: held_ = button; return actions_.program_button(Gesture::press);
    case TouchButton::stop: return actions_.send(cycle::Stop{});
    case TouchButton::ack: return actions_.send(cycle::Ack{});
    case TouchButton::pause: return status.under_way() ? actions_.send(cycle::Pause{}) : void();
    case TouchButton::start: break;
  }
  // Unlike the push button, the START on the touch screen never pauses.
  if (status.under_way() && status.phase != cycle::Phase::paused) return;
  actions_.start_button(Gesture::press);
  held_ = button;
}

}  // namespace sterild::touch
