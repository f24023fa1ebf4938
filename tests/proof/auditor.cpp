#include "tests/proof/auditor.hpp"

#include <algorithm>
#include <utility>

namespace sterild::proof {
namespace {

using cycle::Light;

// These are the bounds of docs/safety.md.
constexpr Duration longest_watched_gap = 100ms;
constexpr Duration ignition_and_flicker = 225ms;
constexpr Duration harmless_burst = 500ms;
constexpr Duration grace = 250ms;
constexpr Duration warning_gap = 750ms;
constexpr Duration settling = 1s;

void age(Duration& time, Duration by, Duration most) { time = std::min(time + by, most); }
bool sees_light(const Cabinet& cabinet) { return cabinet.rules.witness != cycle::Witness::none; }
Duration clear_for(const Cabinet& cabinet) { return cabinet.rules.contacts.clear_for[cycle::guard_at(0)]; }

}  // namespace

void Auditor::require(bool holds, std::string_view otherwise) {
  if (!holds && breach.empty()) breach = otherwise;
}

void Auditor::ask_for_light(const Cabinet& cabinet, bool is_fresh, bool is_remote) {
  const bool is_allowed = !is_remote || (cabinet.rules.remote_start == cycle::RemoteStart::armed && armed_for > 0s);
  has_request = is_fresh && is_allowed && !unsafe.any() && guard_safe_for == clear_for(cabinet);
  door_may_resume = has_new_reading = false;
  asked_for = unwarned_for = armed_for = 0s;
}

void Auditor::forbid_light() {
  has_request = door_may_resume = false;
  armed_for = 0s;
  must_be_off = true;
}

void Auditor::requested(const Cabinet& cabinet, const cycle::Event& event, bool was_accepted) {
  const auto is = [&]<typename Kind>(const Kind& /*kind*/) { return std::holds_alternative<Kind>(event); };
  if (is(cycle::Stop{}) || is(cycle::Pause{}) || is(cycle::Shutdown{})) forbid_light();
  is_shut_down = is_shut_down || is(cycle::Shutdown{});
  if (is(cycle::Disarm{})) armed_for = 0s;
  if (is(cycle::WarningGiven{})) unwarned_for = 0s;
  if (const auto* saved = std::get_if<cycle::RecordSettled>(&event); saved != nullptr && std::exchange(is_held, false))
    has_request = has_request && saved->may_light;
  if (!was_accepted) return;

  if (const auto* start = std::get_if<cycle::Start>(&event)) {
    require(!is_under_way, "a cycle began during another");
    ask_for_light(cabinet, start->fresh && !door_must_open, start->is_remote);
    is_under_way = true;
    is_held = start->held;
    is_for_a_load = start->purpose == cycle::Purpose::load;
    was_opened = may_show_done = false;
    asked = {start->dose ? 1s : start->set, time_for(start->dose.value_or(Dose{}), Irradiance{1}, 1h)};
    given = {sees_light(cabinet) ? ignition_and_flicker : 0s, 0s};
  }
  if (const auto* resume = std::get_if<cycle::Resume>(&event)) ask_for_light(cabinet, resume->fresh, resume->is_remote);
  if (const auto* arm = std::get_if<cycle::Arm>(&event); arm != nullptr && arm->fresh && !unsafe.any() && !is_faulted)
    armed_for = cabinet.rules.arm_for;
  if (const auto* ack = std::get_if<cycle::Ack>(&event); ack != nullptr && !is_under_way) {
    require(ack->fresh && !has_cause && !write_has_failed, "an ack that was stale, or whose cause remains, was taken");
    if (!std::exchange(is_faulted, false)) owed = {};
  }
}

// Time counts while the relay is on and watched, unless the lamp was last seen dark, or must be seen and is not.
void Auditor::count_time(const Cabinet& cabinet, Duration gap, bool is_safe) {
  const auto& rules = cabinet.rules;
  if (!is_on) return age(off_for, gap, rules.min_off);
  if (!is_under_way) return;
  age(relay_time, gap, rules.max_on + grace);
  if (gap > longest_watched_gap || !is_safe) return;
  const bool may_go_unseen = rules.witness == cycle::Witness::sensor && !rules.require_light && !was_dark_when_on;
  if (!sees_light(cabinet) || light == Light::lit || may_go_unseen) given.time += gap;
  if (const auto dose = std::max(asked.dose, owed.dose); light == Light::lit && dose > 0s)
    age(given.dose, gap, dose + harmless_burst);
}

void Auditor::looked(const Cabinet& cabinet, const cycle::Look& look, Duration gap) {
  const auto& rules = cabinet.rules;
  const auto& contacts = look.contacts;
  count_time(cabinet, gap, !contacts.unsafe.any());
  age(asked_for, gap, rules.warning);
  if (rules.warning > 0s) age(unwarned_for, gap, warning_gap);
  armed_for = std::max<Duration>(armed_for - gap, 0s);
  const auto guards = [](cycle::Contacts all) { return (all - cycle::door_channels).any(); };
  const auto door = [](cycle::Contacts all) { return (all & cycle::door_channels).any(); };
  age(closed_for, gap, settling);
  age(guard_safe_for, gap, clear_for(cabinet));
  if (door(contacts.unsafe | unsafe) || look.follows_stall) closed_for = 0s;
  if (guards(contacts.unsafe | unsafe) || (look.follows_stall && !is_on)) guard_safe_for = 0s;

  if (contacts.unsafe.any()) {
    const bool was_going = was_lit && (door_may_resume || has_request || !must_be_off);
    forbid_light();
    door_may_resume = was_going && rules.on_close == cycle::OnClose::resume && !guards(contacts.unsafe);
    may_show_done = false;
  }
  was_opened = was_opened || (contacts.unsafe - unsafe).any();
  if (look.follows_stall || unwarned_for == warning_gap) has_request = false;
  if (look.follows_stall) armed_for = 0s;
  if (is_on) door_must_open = rules.contacts.open_between_cycles;
  if (!(cabinet.contacts & cycle::door_channels).has_any_beyond(contacts.read_unsafe)) door_must_open = false;
  unsafe = contacts.unsafe;
  has_cause = contacts.unreadable.any() || (unsafe & rules.contacts.latching).any();
  is_faulted = is_faulted || has_cause;
  if (door_may_resume && closed_for == settling) ask_for_light(cabinet, true, false);
  if (look.sense) read(*look.sense);
}

void Auditor::read(Light seen) {
  light = seen;
  has_new_reading = true;
  if (seen == Light::unknown || write_has_failed) return;
  (is_on ? was_dark_when_on : was_dark_since_off) = seen == Light::dark;
}

void Auditor::wrote(const Cabinet& cabinet, bool on, bool succeeded) {
  const auto& rules = cabinet.rules;
  if (on) {
    require(has_request, "the lamp was lit with no fresh request");
    require(!is_held, "the lamp was lit before its start was saved");
    require(off_for == rules.min_off, "the lamp was lit within min_off");
    require(asked_for == rules.warning, "the lamp was lit before the warning's end");
    require(guard_safe_for == clear_for(cabinet), "the lamp was lit within a guard's clear_for");
    require(light != Light::lit, "the lamp was lit while a detector showed light");
    require(has_new_reading || !rules.has_sensor(), "the lamp was lit on an old reading");
    has_request = must_be_off = was_opened = false;
    was_lit = true;
  }
  if (!on) light = Light::unknown;
  was_dark_since_off = false;
  off_for = 0s;
  is_on = on || !succeeded;
  write_has_failed = !succeeded;
  is_faulted = is_faulted || write_has_failed;
}

void Auditor::restarted(const Cabinet& cabinet) {
  if (is_under_way) end_cycle(cabinet, false);
  door_must_open = door_must_open || (is_on && cabinet.rules.contacts.open_between_cycles);
  *this = {.breach = breach,
           .is_faulted = is_faulted,
           .door_must_open = door_must_open,
           .unsafe = cabinet.contacts,
           .was_dark_when_on = was_dark_when_on,
           .owed = owed};
}

void Auditor::end_cycle(const Cabinet& cabinet, bool is_completed) {
  if (is_completed) {
    const bool needs_darkness =
        asked.dose > 0s || cabinet.rules.require_light || cabinet.rules.witness == cycle::Witness::line;
    require(given.time >= asked.time, "a cycle completed with less than its time");
    require(asked.dose == 0s || given.dose >= asked.dose + harmless_burst, "a cycle completed with less than its dose");
    require(!is_on && light != Light::lit, "a cycle completed with its relay on, or with light seen");
    require(was_dark_since_off || !needs_darkness, "a cycle completed before its detector was seen dark again");
    require(!is_faulted, "a cycle completed after a fault");
  }
  if (is_for_a_load && !is_completed) owed = {std::max(owed.time, asked.time), std::max(owed.dose, asked.dose)};
  const bool has_owed_dose = owed.dose == 0s || given.dose >= owed.dose + harmless_burst;
  if (is_for_a_load && is_completed && given.time >= owed.time && has_owed_dose) owed = {};
  may_show_done = is_completed && owed.time == 0s && !was_opened;
  forbid_light();
  is_under_way = is_held = is_for_a_load = was_lit = was_opened = false;
  asked = given = {};
  relay_time = 0s;
}

void Auditor::judge(const Cabinet& cabinet, const cycle::State& state) {
  if (is_under_way && !state.under_way()) end_cycle(cabinet, state.run->outcome == cycle::Outcome::completed);
  is_faulted = is_faulted || state.phase == cycle::Phase::fault;
  if (is_faulted) armed_for = 0s;
  if (is_on && !write_has_failed) {
    require(!unsafe.any(), "the relay is on with the door or a guard unsafe");
    require(!must_be_off && is_under_way, "the relay is on after a stop, a pause or the cycle's end");
    require(!is_faulted && !is_shut_down, "the relay is on with a fault latched, or after a shutdown");
    require(relay_time < cabinet.rules.max_on + grace, "the relay is on past max_on");
  }
  require(state.phase != cycle::Phase::done || may_show_done, "done is shown of a load that has not had a whole cycle");
  require(owed.time == 0s || state.unfinished, "NOT FINISHED is gone, though the load is still owed a cycle");
  require(!is_faulted || state.phase == cycle::Phase::fault, "a fault is gone, or never latched");
  require(!is_on || state.uv_may_be_on(), "the relay may be on, and that is not shown");

  // Forgetting what can't be asked again keeps the states few. Forgetting time that was given only makes a breach
  // likelier.
  if (is_under_way && sees_light(cabinet) && !state.is_ending()) {
    const auto& exposure = state.run->exposure;
    given.time = std::min(given.time, exposure.expected() + ignition_and_flicker - exposure.ignition_credit);
  }
  if (!has_request) asked_for = unwarned_for = 0s, has_new_reading = false;
  if (!door_may_resume) closed_for = 0s;
  if (state.phase != cycle::Phase::done) may_show_done = false;
  if (is_under_way && !state.is_ending()) was_opened = false;
}

}  // namespace sterild::proof
