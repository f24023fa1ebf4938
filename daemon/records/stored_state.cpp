#include "daemon/records/stored_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "daemon/values/quoting.hpp"

namespace sterild::records {
namespace {

using protocol::Milliseconds;

Milliseconds in_ms(Duration time) { return std::chrono::floor<Milliseconds>(time); }

// What a cycle asks for is rounded up, so that running it again never gives less.
std::optional<Milliseconds> asked_ms(std::optional<Duration> time) {
  return time ? std::optional{std::chrono::ceil<Milliseconds>(*time)} : std::nullopt;
}

Duration checked_time(Milliseconds time) {
  if (time < 0ms || time > in_ms(Duration::max() / 2)) throw std::invalid_argument{"a time in it is impossible"};
  return time;
}

cycle::Faults faults_named(const std::string& names) {
  cycle::Faults faults;
  std::istringstream words{names};
  for (std::string code; words >> code;) {
    const auto* kind = std::ranges::find(cycle::fault_table, code, &cycle::FaultKind::code);
    if (kind == cycle::fault_table.end())
      throw std::invalid_argument{
          fmt::format("it names a fault that this release does not know, {}", text::quote(code))};
    faults.set(kind->fault, true);
  }
  return faults;
}

UnfinishedCycle cycle_from(const StoredCycle& stored) {
  using cycle::Evidence;
  UnfinishedCycle cycle{.program = stored.program,
                        .label = stored.label,
                        .started_at = WallTime{checked_time(stored.started_at)},
                        .set_dose = stored.set_dose,
                        .exposed = checked_time(stored.exposed),
                        .dose = stored.dose.value_or(Dose{}),
                        .evidence = stored.evidence == Evidence::light ? Evidence::light : Evidence::relay,
                        .guard = stored.guard,
                        .dose_is_bound = stored.dose_is_bound};
  if (stored.max_duration) cycle.max_duration = checked_time(*stored.max_duration);
  if (stored.min_duration) cycle.min_duration = checked_time(*stored.min_duration);
  if (stored.set) cycle.set = std::max(checked_time(*stored.set), cycle::shortest_cycle);
  for (const auto outcome : cycle::all_outcomes) {
    if (outcome != cycle::Outcome::completed && stored.outcome == outcome) cycle.outcome = outcome;
  }
  return cycle;
}

}  // namespace

StoredState stored_form(const SafetyState& state) {
  const auto& usage = state.usage;
  StoredState stored{.latched = names_of(state.latched),
                     .last_seen_dark = state.last_seen_dark,
                     .stray_light = state.stray_light,
                     .lamp_time = in_ms(usage.lamp_time),
                     .lamp_age_is_unknown = usage.lamp_age_is_unknown,
                     .lamp_starts = usage.lamp_starts,
                     .relay_operations = usage.relay_operations,
                     .door_must_open = state.door_must_open,
                     .latched_guards = state.latched_guards,
                     .under_way = state.under_way};
  if (usage.lamp_peak > Irradiance{}) {
    stored.lamp_peak = usage.lamp_peak;
    stored.peak_sensor = usage.peak_sensor;
  }
  if (const auto since = state.records_unsaved_since) stored.records_unsaved_since = in_ms(since->time_since_epoch());
  if (usage.lamp_fitted_at) stored.lamp_fitted_at = in_ms(usage.lamp_fitted_at->time_since_epoch());
  if (const auto& cycle = state.unfinished) {
    stored.unfinished = {.program = cycle->program,
                         .label = cycle->label,
                         .started_at = in_ms(cycle->started_at.time_since_epoch()),
                         .set = asked_ms(cycle->set),
                         .set_dose = cycle->set_dose,
                         .exposed = in_ms(cycle->exposed),
                         .dose = cycle->dose,
                         .evidence = cycle->evidence,
                         .outcome = cycle->outcome,
                         .guard = cycle->guard,
                         .max_duration = asked_ms(cycle->max_duration),
                         .min_duration = asked_ms(cycle->min_duration),
                         .dose_is_bound = cycle->dose_is_bound};
  }
  return stored;
}

SafetyState state_from(const StoredState& stored) {
  SafetyState state{.latched = faults_named(stored.latched),
                    .last_seen_dark = stored.last_seen_dark,
                    .stray_light = stored.stray_light,
                    .usage = {.lamp_time = checked_time(stored.lamp_time),
                              .lamp_starts = stored.lamp_starts,
                              .relay_operations = stored.relay_operations,
                              .lamp_age_is_unknown = stored.lamp_age_is_unknown,
                              .lamp_peak = stored.lamp_peak.value_or(Irradiance{}),
                              .peak_sensor = stored.peak_sensor.value_or("")},
                    .door_must_open = stored.door_must_open,
                    .latched_guards = stored.latched_guards,
                    .under_way = stored.under_way || (stored.unfinished && !stored.unfinished->outcome)};
  if (const auto since = stored.records_unsaved_since) state.records_unsaved_since = WallTime{checked_time(*since)};
  if (stored.lamp_fitted_at) state.usage.lamp_fitted_at = WallTime{checked_time(*stored.lamp_fitted_at)};
  if (stored.unfinished) state.unfinished = cycle_from(*stored.unfinished);
  return state;
}

std::string names_of(cycle::Faults faults) {
  std::string names;
  for (const auto& kind : cycle::fault_table) {
    if (faults.has(kind.fault)) names += fmt::format("{}{}", names.empty() ? "" : " ", kind.code);
  }
  return names;
}

}  // namespace sterild::records
