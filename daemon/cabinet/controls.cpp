#include "daemon/cabinet/controls.hpp"

#include <utility>

namespace sterild {

using cycle::Phase;

Controls::Controls(Cabinet& cabinet, Actor actor, std::function<void(const Refused&)> on_refusal)
    : cabinet_{cabinet},
      actor_{std::move(actor)},
      reply_{[refuse = std::move(on_refusal)](const Cabinet::Answer& answer) {
        if (const auto* refused = std::get_if<Refused>(&answer)) refuse(*refused);
      }} {}

void Controls::start_button(Gesture gesture) {
  const auto status = cabinet_.status();
  const auto intent = std::exchange(on_release_, Intent::none);
  switch (gesture) {
    case Gesture::press:
      if (status.phase == Phase::starting || status.phase == Phase::running) return send(cycle::Pause{});
      on_release_ = status.phase == Phase::paused ? Intent::resume : Intent::start;
      return;
    case Gesture::release:
      if (intent == Intent::start) cabinet_.start_by_button(actor_, reply_);
      if (intent == Intent::resume) send(cycle::Resume{});
      return;
    case Gesture::long_press:
      // One that began during a cycle only stops, and leaves on show however that cycle has ended since.
      return send(intent == Intent::start ? cycle::Event{cycle::Ack{}} : cycle::Stop{});
  }
}

void Controls::program_button(Gesture gesture) {
  const auto status = cabinet_.status();
  if (gesture != Gesture::press || status.under_way() || status.fault) return;
  if (status.cycle) send(cycle::Ack{});  // its result would hide the choice
  cabinet_.select_next_program();
}

}  // namespace sterild
