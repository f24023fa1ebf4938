#include "daemon/cabinet/presenter.hpp"

namespace sterild {
namespace {

using cycle::Phase;
using protocol::Glance;
using protocol::Tone;

// Time that is still to come is rounded up, so that it never flatters a cycle.
std::int64_t seconds_up(Duration time) { return std::chrono::ceil<std::chrono::seconds>(time).count(); }

double share_given(const CycleStatus& cycle) {
  if (cycle.outcome == cycle::Outcome::completed) return 1;
  if (cycle.set_dose && !cycle.lags_in_time())
    return std::min(cycle.dose.mj_per_cm2 / cycle.set_dose->mj_per_cm2, 0.999);
  const auto whole = cycle.set_dose ? cycle.least_exposure : cycle.set;
  return in_seconds(std::min(cycle.exposed, whole - 1ms)) / in_seconds(whole);
}

const char* step_before_lighting(const Status& status) {
  if (status.door == cycle::Door::open) return "close_door";
  return status.door_must_open ? "open_door_once" : "press_start";
}

std::string what_is_due(const Status& status) { return std::string{name_of(status.due.front())} + "_due"; }

Glance glance_at_rest(const Status& status, const GuardStatus* guard) {
  if (guard != nullptr && guard->safe_in) return {Tone::waiting, "wait", {}, {}, seconds_up(*guard->safe_in)};
  if (guard != nullptr) return {Tone::waiting, "not_safe", "make_safe"};
  const bool is_open = status.door == cycle::Door::open;
  if (status.cannot_start && !is_open) return {Tone::waiting, "not_ready", "see_status"};
  const auto* closed_headline = status.door_must_open ? "not_ready" : "ready";
  const auto time = status.selected.duration;
  Glance glance{.tone = is_open || status.door_must_open || status.is_barred_by_check ? Tone::waiting : Tone::ready,
                .headline = is_open ? "door_open" : closed_headline,
                .advice = step_before_lighting(status),
                .clock_s = status.selected.dose && time == 0s ? std::nullopt : std::optional{seconds_up(time)}};
  if (status.due.empty() || is_open) return glance;
  glance.headline = "check_due";
  if (!status.door_must_open) glance.advice = what_is_due(status);
  return glance;
}

// What there is to say if no light is seen but the cycle's own.
Glance glance_at_state(const Status& status) {
  if (status.fault) return {Tone::fault, "fault", status.fault->cause_remains ? "mend" : "acknowledge"};
  if (status.shows_unfinished()) {
    const auto* step = status.door_must_open ? "open_door_once" : "run_again";
    return {.tone = Tone::unfinished,
            .headline = "not_finished",
            .advice = status.is_barred_by_check ? what_is_due(status) : step,
            .progress = share_given(*status.unfinished)};
  }
  if (status.shows_missed()) return {Tone::unfinished, "missed", "acknowledge"};
  if (status.about_to_light) return {Tone::uv, "uv_in", "stand_clear", {}, seconds_up(*status.lights_in)};

  const auto* guard = status.door == cycle::Door::open ? nullptr : status.barring_guard();
  if (status.phase == Phase::idle || (guard != nullptr && status.phase == Phase::starting))
    return glance_at_rest(status, guard);

  const auto& cycle = *status.cycle;
  const auto of_cycle = [&](Tone tone, const char* headline, const char* advice, Duration clock) {
    return Glance{tone, headline, advice, {}, seconds_up(clock), share_given(cycle)};
  };
  if (status.phase == Phase::done) return of_cycle(Tone::done, "done", "uv_off", cycle.tally().given);
  if (status.phase == Phase::running) return of_cycle(Tone::uv, "uv_on", "keep_door_closed", cycle.remaining());
  if (status.phase == Phase::starting)
    return of_cycle(Tone::waiting, "starting", "keep_door_closed", status.lights_in.value_or(0s));
  const auto* advice = guard == nullptr ? step_before_lighting(status) : (guard->safe_in ? "wait" : "make_safe");
  return of_cycle(Tone::paused, "paused", advice, cycle.remaining());
}

}  // namespace

Glance glance_at(const Status& status) {
  if (status.uv_out_of_control()) return {Tone::fault, "uv_may_be_on", "cut_power"};
  auto glance = glance_at_state(status);
  // The relay is open, but the chamber has not been seen dark. Nothing may invite anyone to reach in.
  if (status.has_afterglow() && !status.about_to_light) {
    const bool is_calm = status.phase == Phase::running || status.phase == Phase::done || status.phase == Phase::idle;
    const bool is_news = !is_calm || status.shows_unfinished();
    return {Tone::uv, "uv_not_yet_off", status.door == cycle::Door::open ? "close_door" : "keep_door_closed",
            is_news ? std::optional{glance.headline} : std::nullopt};
  }
  if (status.stopping) return {status.shows_unfinished() ? Tone::unfinished : Tone::waiting, "service_stopped"};
  if (status.armed_for && !status.lamp) glance.advice = "armed";
  return glance;
}

}  // namespace sterild
