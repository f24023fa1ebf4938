#include "daemon/panel/button_actions.hpp"

#include <algorithm>
#include <utility>

namespace sterild {

using cycle::Phase;

ButtonActions::ButtonActions(Cabinet& cabinet, Actor actor, Duration longest_false_press,
                             std::function<void(const Refused&)> on_refusal)
    : cabinet_{cabinet},
      actor_{std::move(actor)},
      longest_false_press_{longest_false_press},
      reply_{[refuse = std::move(on_refusal)](const Cabinet::Answer& answer) {
        if (const auto* refused = std::get_if<Refused>(&answer)) refuse(*refused);
      }} {}

void ButtonActions::start_button(Gesture gesture) {
  const auto earlier = std::exchange(press_, std::nullopt);
  if (gesture == Gesture::long_press) return hold(earlier);
  if (gesture == Gesture::release) return earlier ? release(*earlier) : void();

  auto shown = cabinet_.status();
  if (shown.phase == Phase::starting || shown.phase == Phase::running) return send(cycle::Pause{});
  if (cabinet_.is_under_test()) return;  // the test may be over by the release
  press_ = {std::move(shown), cabinet_.now(), cabinet_.relay_has_just_opened()};
}

void ButtonActions::release(const Press& press) {
  if (press.may_be_noise && cabinet_.now() - press.at < longest_false_press_) {
    return reply_(Refused{refusals::stale, "it came just after the relay opened, and may be its noise; press again"});
  }
  const auto by = actor_since(press.shown);
  press.shown.phase == Phase::paused ? cabinet_.send(cycle::Resume{}, reply_, by)
                                     : cabinet_.start_as_shown(press.shown, by, reply_);
}

// A hold that began during a cycle only stops, and leaves on show however that cycle has ended since.
void ButtonActions::hold(const std::optional<Press>& press) {
  send(cycle::Disarm{});
  if (!press || press->shown.under_way()) return send(cycle::Stop{});
  send(cycle::Ack{{{*press->shown.freshness.notice}}});
}

void ButtonActions::program_button(Gesture gesture) {
  const auto status = cabinet_.status();
  const auto earlier = std::exchange(program_press_, std::nullopt);
  if (cabinet_.is_under_test()) return;
  if (gesture == Gesture::long_press && earlier && cabinet_.needs_arming()) return arm(*earlier);
  if (gesture != Gesture::press) return;
  program_press_ = {status, cabinet_.choice()};
  if (status.under_way() || status.fault || status.shows_unfinished() || status.shows_missed()) return;
  if (status.cycle) send(cycle::Ack{});  // "Done" would hide the choice
  cabinet_.choose_next();
}

// The press that has turned out to be long was not meant to choose a program.
void ButtonActions::arm(const ProgramPress& press) {
  cabinet_.choose(press.choice);
  // The press may itself have cleared Done, so the notice can't tell what else has happened since it began.
  const auto now = cabinet_.status();
  auto by = actor_since(press.shown);
  by.freshness.notice.reset();
  by.freshness.is_in_doubt = by.freshness.is_in_doubt || press.shown.fault || now.lightings != press.shown.lightings ||
                             now.under_way() != press.shown.under_way();
  cabinet_.send(cycle::Arm{}, reply_, by);
}

Actor ButtonActions::actor_since(const Status& shown) const {
  const bool was_shut = shown.door != cycle::Door::open && std::ranges::all_of(shown.guards, &GuardStatus::reads_safe);
  auto by = actor_;
  by.freshness = {.door_epoch = shown.freshness.door_epoch,
                  .notice = shown.freshness.notice,
                  .is_in_doubt = by.freshness.is_in_doubt || !was_shut};
  return by;
}

}  // namespace sterild
