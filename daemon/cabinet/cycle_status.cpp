#include "daemon/cabinet/cycle_status.hpp"

#include <utility>

namespace sterild {
namespace {

// How long a dose cycle looks like taking in all.
Duration forecast(const CycleStatus& cycle, Duration at_most) {
  if (cycle.outcome == cycle::Outcome::completed) return cycle.exposed;
  const auto mean = cycle.exposed > 0s ? Irradiance{cycle.dose.mj_per_cm2 / in_seconds(cycle.exposed)} : Irradiance{};
  const auto left = time_for(*cycle.set_dose - cycle.dose, cycle.irradiance.value_or(mean),
                             std::max<Duration>(at_most - cycle.exposed, 0s));
  return cycle.exposed + std::max<Duration>(left, 1ms);
}

}  // namespace

CycleStatus cycle_status(const cycle::State& state, CycleTag tag, std::optional<settings::DoseSource> dose_source,
                         Instant now) {
  const auto& run = *state.run;
  CycleStatus status{.number = run.number,
                     .tag = std::move(tag),
                     .set = run.set,
                     .exposed = run.exposure.expected(),
                     .reason = run.reason,
                     .outcome = run.outcome,
                     .set_dose = run.set_dose,
                     .dose = run.dose,
                     .dose_source = dose_source,
                     .proven = run.exposure.banked,
                     .evidence = run.exposure.evidence(),
                     .relay_time = run.relay_time + state.on_for(),
                     .lightings = run.lightings,
                     .pauses = run.pauses,
                     .held = run.held,
                     .guard_trips = run.guard_trips};
  if (run.reading) status.irradiance = run.reading->irradiance;

  // The countdown runs on between the safety thread's reports, but not through a stall.
  if (run.exposure.is_growing()) {
    const auto unreported = now - run.exposure.lighting->watched_to;
    status.exposed += std::min(unreported, cycle::longest_look_gap);
    status.counting = unreported < cycle::longest_look_gap;
  }
  // Only the safety thread may say that the time has been given in full.
  if (!run.outcome) status.exposed = std::min(status.exposed, run.set - 1ns);
  if (run.set_dose) status.set = forecast(status, run.set);
  return status;
}

}  // namespace sterild
