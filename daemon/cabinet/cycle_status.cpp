#include "daemon/cabinet/cycle_status.hpp"

#include <functional>

namespace sterild {
namespace {

// How long a dose cycle looks like taking in all. The dose goes on growing after the latest reading, so the time that
// is left runs down between readings, as a timed cycle's does.
Duration forecast(const CycleStatus& cycle, std::optional<std::pair<Irradiance, Instant>> reading, Instant now) {
  if (cycle.outcome == cycle::Outcome::completed) return cycle.exposed;
  if (cycle.is_timed && cycle.exposed < cycle.least_exposure) return cycle.least_exposure;
  const auto mean = cycle.exposed > 0s ? Irradiance{cycle.dose.mj_per_cm2 / in_seconds(cycle.exposed)} : Irradiance{};
  const auto [irradiance, read_at] = reading.value_or(std::pair{mean, now});
  const auto dose = cycle.dose + irradiance * std::min(now - read_at, cycle::uv_sensor.longest_gap);
  const auto left =
      time_for(*cycle.set_dose - dose, irradiance, std::max<Duration>(cycle.max_duration - cycle.exposed, 0s));
  return std::max(cycle.exposed + std::max<Duration>(left, 1ms), cycle.least_exposure);
}

}  // namespace

CycleStatus cycle_status(const cycle::State& state, const cycle::Run& run, const CycleNotes& notes, Instant now) {
  const bool is_latest = state.run && state.run->number == run.number;
  static const cycle::Sensors unread;
  const auto& sensors = is_latest ? state.sensors : unread;
  const auto lowest = [&](const auto& figure_of) {
    return sensors.lowest([&](const cycle::SensorAccount& each) { return std::invoke(figure_of, each.dosimeter); });
  };
  CycleStatus status{.number = run.number,
                     .tag = notes.tag,
                     .set = run.set,
                     .exposed = run.exposure.expected(),
                     .reason = run.reason,
                     .outcome = run.outcome,
                     .set_dose = run.set_dose,
                     .dose = run.dose,
                     .dose_source = notes.dose_source,
                     .irradiance = lowest(&cycle::Dosimeter::irradiance),
                     .proven = run.exposure.banked,
                     .evidence = run.exposure.evidence(),
                     .relay_time = run.relay_time + (is_latest ? state.relay.on_for(state.now) : 0s),
                     .lightings = run.lightings,
                     .pauses = run.pauses,
                     .held = run.wait.held,
                     .record_id = notes.record_id,
                     .guard_trips = run.guard_trips,
                     .dose_is_bound = run.dose_is_bound,
                     .is_timed = notes.is_timed,
                     .has_load = run.purpose == cycle::Purpose::load,
                     .least_exposure = run.least_exposure(),
                     .max_duration = run.set,
                     .peak = lowest(&cycle::Dosimeter::peak),
                     .sensor_dose = {run.dose.mj_per_cm2 / notes.factor},
                     .commissioning = notes.commissioning};
  std::ranges::transform(sensors.each(), status.brightest.begin(),
                         [](const auto& each) { return each.dosimeter.brightest(); });
  status.most_sensor_dose = lowest([&](const cycle::Dosimeter& each) { return each.most_in(status.relay_time); });

  // The countdown runs on between the safety thread's reports, but not through a stall.
  if (run.exposure.is_growing()) {
    const auto unreported = now - run.exposure.lighting->watched_to;
    status.exposed += std::min(unreported, cycle::longest_look_gap);
    status.counting = unreported < cycle::longest_look_gap;
  }
  // Only the safety thread may say that the time has been given in full.
  if (!run.outcome) status.exposed = std::min(status.exposed, run.set - 1ns);
  if (run.set_dose) status.set = forecast(status, lowest(&cycle::Dosimeter::latest), now);
  return status;
}

}  // namespace sterild
