#include "daemon/panel/button_actions.hpp"

#include <algorithm>
#include <utility>

namespace sterild {

using cycle::Phase;

namespace {

std::optional<std::uint32_t> epoch_if_shut(const Status& status) {
  const bool is_shut = status.door != cycle::Door::open && std::ranges::all_of(status.guards, &GuardStatus::reads_safe);
  return is_shut ? std::optional{status.door_epoch} : std::nullopt;
}

}  // namespace

ButtonActions::ButtonActions(Cabinet& cabinet, Actor actor, Duration longest_false_press,
                             std::function<void(const Refused&)> on_refusal)
    : cabinet_{cabinet},
      actor_{std::move(actor)},
      longest_false_press_{longest_false_press},
      reply_{[refuse = std::move(on_refusal)](const Cabinet::Answer& answer) {
        if (const auto* refused = std::get_if<Refused>(&answer)) refuse(*refused);
      }} {}

void ButtonActions::start_button(Gesture gesture) {
  const auto status = cabinet_.status();
  const auto earlier = std::exchange(press_, {});
  switch (gesture) {
    case Gesture::press:
      if (status.phase == Phase::starting || status.phase == Phase::running) return send(cycle::Pause{});
      if (cabinet_.is_under_test()) return;  // the test may be over by the release
      press_ = {status.phase == Phase::paused ? Intent::resume : Intent::start, cabinet_.now(), epoch_if_shut(status),
                cabinet_.relay_has_just_opened()};
      return;
    case Gesture::release: return release(earlier);
    case Gesture::long_press:
      send(cycle::Disarm{});
      // One that began during a cycle only stops, and leaves on show however that cycle has ended since.
      return send(earlier.intent == Intent::start ? cycle::Event{cycle::Ack{}} : cycle::Stop{});
  }
}

void ButtonActions::release(const Press& press) {
  if (press.intent == Intent::none) return;
  if (press.may_be_noise && cabinet_.now() - press.at < longest_false_press_) {
    return reply_(Refused{refusals::stale, "it came just after the relay opened, and may be its noise; press again"});
  }
  const auto by = actor_since(press.door_epoch);
  press.intent == Intent::start ? cabinet_.start_by_button(by, reply_) : cabinet_.send(cycle::Resume{}, reply_, by);
}

void ButtonActions::program_button(Gesture gesture) {
  const auto status = cabinet_.status();
  const auto earlier = std::exchange(program_press_, std::nullopt);
  if (cabinet_.is_under_test()) return;
  if (gesture == Gesture::long_press && earlier && cabinet_.needs_arming()) return arm(*earlier);
  if (gesture != Gesture::press) return;
  program_press_ = {cabinet_.selected_program(), epoch_if_shut(status)};
  if (status.under_way() || status.fault || status.shows_unfinished()) return;
  if (status.cycle) send(cycle::Ack{});  // "Done" would hide the choice
  cabinet_.select_program(cabinet_.selected_program() + 1);
}

// The press that has turned out to be long was not meant to choose a program.
void ButtonActions::arm(const ProgramPress& press) {
  cabinet_.select_program(press.selected);
  cabinet_.send(cycle::Arm{}, reply_, actor_since(press.door_epoch));
}

Actor ButtonActions::actor_since(Epoch door_epoch) const {
  auto by = actor_;
  by.outdated = by.outdated || door_epoch != cabinet_.status().door_epoch;
  return by;
}

}  // namespace sterild
