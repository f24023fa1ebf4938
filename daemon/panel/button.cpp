#include "daemon/panel/button.hpp"

#include <utility>

namespace sterild {

Button::Button(hal::Chip& chip, EventLoop& loop, InputLine line, const std::string& purpose,
               const settings::Buttons& timing, std::function<void(Gesture)> on_gesture, OnProblem on_problem)
    : loop_{loop},
      pressed_{line.active},
      debounce_{timing.debounce},
      long_press_{timing.long_press},
      purpose_{purpose},
      on_gesture_{std::move(on_gesture)},
      on_problem_{std::move(on_problem)},
      input_{chip.request_input(line.pin, line.pull, purpose)},
      settled_{loop.timer([this] { on_settled(); })},
      held_{loop.timer([this] { on_held(); })},
      stuck_{loop.timer([this] {
        on_problem_("the " + purpose_ +
                    " seems stuck, and does nothing until it is let go; check it and its `pressed` level");
      })} {
  watch();
  settled_->set(loop_.now() + debounce_);
}

void Button::watch() {
  if (!edges_) edges_ = loop_.watch(input_->fd(), [this] { on_edges(); });
}

void Button::on_edges() {
  hal::EdgeBuffer buffer;
  auto edges = input_->take_edges(buffer);
  while (edges && edges->size() == buffer.size()) edges = input_->take_edges(buffer);
  if (!edges) return back_off();
  settled_->set(loop_.now() + debounce_);
}

void Button::on_settled() {
  const auto level = input_->read();
  hal::EdgeBuffer buffer;
  if (!level || (!edges_ && !input_->take_edges(buffer))) return back_off();
  watch();
  const bool down = *level == pressed_;
  if (std::exchange(was_down_, down) != down) stuck_->set(down ? loop_.now() + long_press_ + stuck_time : never);
  if (!down) on_problem_(std::nullopt);

  if (!down) {
    held_->set(never);
    if (std::exchange(state_, State::up) == State::down) on_gesture_(Gesture::release);
  } else if (state_ == State::up) {
    state_ = State::down;
    held_->set(loop_.now() + long_press_);
    on_gesture_(Gesture::press);
  }
}

// If the button is up already, its release is either settling or was lost. A lost release must not start anything this
// late.
void Button::on_held() {
  const bool still_down = input_->read() == pressed_;
  state_ = still_down ? State::spent : State::up;
  if (still_down) on_gesture_(Gesture::long_press);
}

// The descriptor of an unreadable line is always ready, so the line is left alone for a while to avoid spinning.
void Button::back_off() {
  state_ = State::spent;
  edges_.reset();
  held_->set(never);
  stuck_->set(never);
  was_down_ = false;
  settled_->set(loop_.now() + 1s);
  on_problem_("the " + purpose_ + "'s line can't be read; check its chip");
}

}  // namespace sterild
