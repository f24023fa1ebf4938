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

  const auto start_pressed_at = std::exchange(start_pressed_at_, std::nullopt);
  if (pressed) {
    if (!only_wakes) press(button, now);
  } else if (button == TouchButton::start) {
    if (start_pressed_at && now - *start_pressed_at <= longest_press) actions_.start_button(Gesture::release);
  } else if ((button == TouchButton::stop || button == TouchButton::pause) && !press_was_heard) {
    press(button, now);
  }
}

void TouchButtons::press(TouchButton button, Instant now) {
  const auto status = cabinet_.status();
  switch (button) {
    case TouchButton::program: return actions_.program_button(Gesture::press);
    case TouchButton::stop: return actions_.send(cycle::Stop{});
    case TouchButton::ack: return actions_.send(cycle::Ack{});
    case TouchButton::pause: return status.under_way() ? actions_.send(cycle::Pause{}) : void();
    case TouchButton::start: break;
  }
  // Unlike the push button, the START on the touch screen never pauses.
  if (status.under_way() && status.phase != cycle::Phase::paused) return;
  actions_.start_button(Gesture::press);
  start_pressed_at_ = now;
}

}  // namespace sterild::touch
