#include "daemon/cycle/deadlines.hpp"

#include <algorithm>

namespace sterild::cycle {

// A dose's completion is forecast only as far ahead as the latest reading stays valid.
Instant completes_at(const State& state) {
  if (!state.run || !state.run->exposure.is_growing()) return never;
  const auto& run = *state.run;
  const auto when_exposed_for = [&](Duration time) {
    return run.exposure.lighting->watched_to + (time - run.exposure.expected());
  };
  if (!run.set_dose) return when_exposed_for(run.set);
  if (!run.reading) return never;
  const auto time = time_for(*run.set_dose - run.dose, run.reading->confirmed, uv_sensor.reach);
  return time < uv_sensor.reach ? std::max(run.reading->at + time, when_exposed_for(shortest_cycle)) : never;
}

Instant reaches_max_on_at(const Rules& rules, const State& state) {
  if (!state.under_way()) return never;
  const auto& run = *state.run;
  const auto left = rules.max_on - run.relay_time - state.on_for();
  const bool finishes_in_grace = !run.set_dose && run.set - run.exposure.expected() <= left + max_on_grace;
  const auto allowed = finishes_in_grace ? left + max_on_grace : left;
  return state.relay || allowed <= 0s ? state.now + allowed : never;
}

Instant too_dark_at(const Rules& rules, const State& state) {
  if (!state.run || !state.run->exposure.lighting) return never;
  const auto& lighting = *state.run->exposure.lighting;
  return lighting.dark_since ? *lighting.dark_since + (lighting.lit_at ? light_fault_time : rules.strike_time) : never;
}

Instant stuck_at(const Rules& rules, const State& state) {
  if (!state.has_stray_light() || state.relay) return never;
  return std::max(state.off_since + rules.afterglow, state.stray_light_since + light_fault_time);
}

Instant expires_at(const Rules& rules, const State& state) {
  if (!state.under_way() || !state.run->paused_since) return never;
  return *state.run->paused_since + rules.max_pause;
}

Instant resumes_at(const Rules& rules, const State& state) {
  const bool opted_in = rules.on_close == OnClose::resume && state.phase == Phase::paused &&
                        state.run->reason == Reason::door && state.door == Door::closed;
  return opted_in ? state.door_since + door_settle_time : never;
}

Instant lights_at(const Rules& rules, const State& state) {
  return state.phase == Phase::starting && !state.relay && !state.run->held ? state.off_since + rules.min_off : never;
}

Instant next_deadline(const Rules& rules, const State& state) {
  auto next = never;
  for (const auto deadline :
       {completes_at(state), reaches_max_on_at(rules, state), too_dark_at(rules, state), stuck_at(rules, state),
        expires_at(rules, state), resumes_at(rules, state), lights_at(rules, state)}) {
    if (deadline > state.now) next = std::min(next, deadline);
  }
  return next;
}

}  // namespace sterild::cycle
