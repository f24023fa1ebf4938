#include "daemon/cycle/deadlines.hpp"

#include <algorithm>

namespace sterild::cycle {
namespace {

// A detector that has failed holds nothing up, and will vouch for nothing. The sensor's reading must be a new one,
// since it gives the zero.
bool detectors_allow_lighting(const Rules& rules, const State& state) {
  const bool line_allows = state.sense.was_dark || state.sense.sample == Light::unknown;
  const bool sensor_allows = !rules.has_sensor() || state.run->wait.has_heard_sensor;
  return !state.stray_light && line_allows && sensor_allows;
}

}  // namespace

// A dose's completion is forecast only as far ahead as the latest reading stays valid.
Instant completes_at(const State& state) {
  if (!state.run || !state.run->exposure.is_growing()) return never;
  const auto& run = *state.run;
  const auto when_exposed_for = [&](Duration time) {
    return run.exposure.lighting->watched_to + (time - run.exposure.expected());
  };
  if (!run.set_dose) return when_exposed_for(run.set);
  const auto dosed_at = run.dose >= *run.set_dose ? Instant{} : state.sensors.reach_at(*run.set_dose);
  // A forecast must not outlive its reading while it waits for min_duration.
  const auto exposed_at = when_exposed_for(run.min_duration);
  if (run.dose < *run.set_dose && exposed_at > dosed_at) return never;
  return std::max(dosed_at, exposed_at);
}

Duration longest_relay_time(const Rules& rules, const Run& run) { return run.set_dose ? run.set : rules.max_on; }

Instant reaches_max_on_at(const Rules& rules, const State& state) {
  if (!state.under_way() || state.is_ending()) return never;
  const auto& run = *state.run;
  const auto left = longest_relay_time(rules, run) - run.relay_time - state.relay.on_for(state.now);
  const bool lacks_only_time = run.dose >= run.set_dose.value_or(Dose{});
  const bool finishes_in_grace =
      lacks_only_time && run.least_exposure() - run.exposure.expected() <= left + max_on_grace;
  const auto allowed = finishes_in_grace ? left + max_on_grace : left;
  if (!state.relay && allowed > 0s) return never;
  return state.now + allowed;
}

Instant gives_up_at(const Rules& rules, const State& state) {
  return state.is_ending() ? state.run->ending->since + rules.afterglow + darkness_patience : never;
}

Instant too_dark_at(const Rules& rules, const State& state) {
  if (!state.is_lit()) return never;
  const auto& lighting = *state.run->exposure.lighting;
  return lighting.dark_since ? *lighting.dark_since + (lighting.lit_at ? light_fault_time : rules.strike_time) : never;
}

Instant stuck_at(const Rules& rules, const State& state) {
  if (!state.stray_light || state.relay) return never;
  return std::max(state.relay.off_since + rules.afterglow, state.stray_light.since + light_fault_time);
}

Instant expires_at(const Rules& rules, const State& state) {
  if (!state.under_way() || !state.run->paused_since) return never;
  return *state.run->paused_since + rules.max_pause;
}

Instant channels_fail_at(const Rules& rules, const State& state) {
  const auto since = state.contacts.disagreeing_since;
  return since == never ? never : since + rules.contacts.longest_disagreement + 1ns;
}

Instant clears_at(const Rules& rules, const State& state, Contact guard) {
  const auto& contacts = state.contacts;
  return contacts.clearing.has(guard) ? contacts.safe_since[guard] + rules.contacts.clear_for[guard] : never;
}

bool may_resume_by_itself(const Rules& rules, const State& state) {
  return rules.on_close == OnClose::resume && state.phase == Phase::paused && state.run->reason == Reason::door &&
         state.run->purpose != Purpose::self_test;
}

Instant resumes_at(const Rules& rules, const State& state) {
  if (!may_resume_by_itself(rules, state) || state.contacts.door() != Door::closed) return never;
  const auto& since = state.contacts.safe_since;
  return std::max(since[Contact::door], since[Contact::second_channel]) + door_settle_time;
}

Instant earliest_lighting(const Rules& rules, const State& state, Instant asked_at) {
  return std::max(state.relay.off_since + rules.min_off, asked_at + rules.warning);
}

Instant wait_ends_at(const Rules& rules, const State& state) {
  return state.phase == Phase::starting ? earliest_lighting(rules, state, state.run->wait.asked_at) : never;
}

Instant warning_lapses_at(const Rules& rules, const State& state) {
  if (state.phase != Phase::starting || rules.warning == 0s) return never;
  return std::max(wait_ends_at(rules, state) - rules.warning, state.run->wait.warned_at) + longest_warning_gap;
}

Instant lights_at(const Rules& rules, const State& state) {
  const bool may_light =
      state.phase == Phase::starting && !state.relay && !state.run->wait.held && detectors_allow_lighting(rules, state);
  return may_light ? wait_ends_at(rules, state) : never;
}

Instant next_deadline(const Rules& rules, const State& state) {
  auto next = never;
  const auto consider = [&](Instant deadline) {
    if (deadline > state.now) next = std::min(next, deadline);
  };
  for (const auto deadline :
       {completes_at(state), reaches_max_on_at(rules, state), gives_up_at(rules, state), too_dark_at(rules, state),
        stuck_at(rules, state), expires_at(rules, state), channels_fail_at(rules, state), resumes_at(rules, state),
        warning_lapses_at(rules, state), lights_at(rules, state), state.arming.until})
    consider(deadline);
  state.contacts.clearing.for_each([&](Contact guard) { consider(clears_at(rules, state, guard)); });
  return next;
}

}  // namespace sterild::cycle
