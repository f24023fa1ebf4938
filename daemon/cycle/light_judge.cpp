#include "daemon/cycle/light_judge.hpp"

#include <algorithm>
#include <utility>

#include "daemon/cycle/deadlines.hpp"

namespace sterild::cycle {
namespace {

// Ignition delay counts as exposure up to 1 % of a timed cycle. The 200 ms floor covers the sensor's lag.
Duration most_ignition_credit(const Run& run) {
  return std::max<Duration>(run.set_dose ? 0s : run.set / 100, uv_sensor.reach);
}

const Detector& detector_of(Witness witness) { return witness == Witness::line ? sense_line : uv_sensor; }

}  // namespace

void LightJudge::begin_cycle(const PerSensor<Irradiance>& lamp_peaks, DoseScale scale) {
  using From = Dosimeter::Known::From;
  for (const auto* peak = lamp_peaks.data(); auto& sensor : state_.sensors.each()) {
    const auto from = *peak > Irradiance{} ? From::earlier_cycles : From::nothing;
    sensor.dosimeter = {
        {rules_.irradiance ? From::settings : from, rules_.irradiance.value_or(*peak)}, scale, rules_.has_sensor()};
    ++peak;
  }
}

void LightJudge::begin_exposure() {
  exposure().begin(state_.now, sight_of(rules_.witness).believed() == Light::unknown && may_count_relay_time());
  break_off_dose(state_.now);
  for (auto& sensor : state_.sensors.each())
    sensor.dosimeter.begin_lighting(sensor.sight.was_dark ? sensor.zero : Irradiance{});
  count_dose();
}

void LightJudge::end_exposure() {
  exposure().end(detector_of(rules_.witness));
  break_off_dose(state_.now);
}

void LightJudge::break_off_dose(Instant at) {
  for (auto& sensor : state_.sensors.each()) sensor.dosimeter.break_off(at);
}

void LightJudge::watch(const Look& look) {
  if (const auto gap = look.read_by - exposure().lighting->watched_to; gap > longest_look_gap) {
    exposure().skip(look.read_by);
    for (auto& sensor : state_.sensors.each())
      gap > uv_sensor.longest_gap ? sensor.dosimeter.lose_light(look.read_by)
                                  : sensor.dosimeter.break_off(look.read_by);
    count_dose();
  } else {
    const auto& opening = look.contacts.opening;
    exposure().watch(opening ? std::min(look.at, opening->from) : look.at);
  }
  // A sensor's readings come through the main thread, which may have stopped bringing them. The slowest that
  // work are a second apart and a second late.
  if (exposure().is_growing() && exposure().lighting->pending > 2 * uv_sensor.longest_gap) judge_unlit(Light::unknown);
}

// Either detector can raise the alarm.
bool LightJudge::see(Witness witness, Light sample, Instant at) {
  auto& sight = sight_of(witness);
  sight.take(sample, at, detector_of(witness));
  const bool relay_was_off = state_.relay.was_off_at(at);
  if (relay_was_off && sample == Light::lit) {
    sight.was_dark = false;
    state_.stray_light.see(at);
    if (witness == Witness::sensor && state_.sense.dark_for >= dark_proof_time)
      state_.stray_light.kind = StrayLight::seen_by_sensor_alone;
    return at >= stuck_at(rules_, state_);
  }
  if (relay_was_off && sample == Light::dark && sight.dark_for >= detector_of(witness).flicker) sight.was_dark = true;
  const auto has_followed = [](const Sight& each) { return each.was_dark || each.light == Light::unknown; };
  if (state_.run && sight.was_dark && has_followed(state_.sense) && has_followed(state_.sensor))
    state_.run->awaits_darkness = false;
  if (state_.stray_light && is_proven_dark()) {
    state_.stray_light.kind = StrayLight::none;
    state_.latches.causes.set(Fault::stuck, false);
  }
  return false;
}

// The sample may be from any time in the look, so a darkness that it ends lasts until the look's end.
bool LightJudge::see_sense_line(const Look& look) {
  const bool is_stuck = see(Witness::line, *look.sense, look.at);
  if (!state_.is_lit() || look.at < state_.relay.on_since) return is_stuck;

  const auto light = state_.sense.believed();
  const bool was_dark = !exposure().is_growing();
  if (light != Light::lit) break_off_dose(look.read_by);
  if (light != Light::lit || sensor_denies_light()) {
    judge_unlit(light);
  } else if (*look.sense == Light::lit) {
    judge_lamp(light, look.at);
  }
  if (was_dark && exposure().is_growing()) exposure().skip(look.read_by);
  return is_stuck;
}

bool LightJudge::see_sensor(const LightSeen& seen) {
  const bool relay_was_off = state_.relay.was_off_at(seen.at);
  const bool lamp_was_on = state_.is_lit() && seen.at >= state_.relay.on_since;
  auto& sensors = state_.sensors;
  for (const auto* reading = seen.readings.data(); auto& sensor : sensors.each()) {
    sensor.see(reading->light, seen.at, relay_was_off);
    if (relay_was_off && reading->light == Light::dark)
      sensor.see_zero(reading->irradiance.value_or(Irradiance{}), state_.under_way() && state_.run->lightings > 0);
    ++reading;
  }
  if (state_.phase != Phase::fault) sensors.note_dissent(lamp_was_on ? Light::lit : Light::dark);
  const bool needs_all = rules_.require_light && rules_.witness == Witness::sensor;
  const bool is_stuck = see(
      Witness::sensor, lamp_was_on ? sensors.light_with_relay_on(needs_all) : sensors.light_with_relay_off(), seen.at);
  if (state_.phase == Phase::starting && seen.at >= state_.run->wait.asked_at) state_.run->wait.has_heard_sensor = true;
  if (!lamp_was_on) return is_stuck;

  if (rules_.witness == Witness::sensor) {
    const auto before = exposure().banked;
    judge_lamp(state_.sensor.believed(), seen.at);
    // The sensors that work time the cycle, but they can't speak for the place of one that has failed.
    if (state_.sensor.light == Light::lit && sensors.one_has_failed())
      exposure().banked_unseen += exposure().banked - before;
  }
  for (const auto* reading = seen.readings.data(); auto& sensor : sensors.each())
    count_reading(sensor, *reading++, seen);
  count_dose();
  return is_stuck;
}

// The reading was taken with the relay on.
void LightJudge::count_reading(SensorAccount& sensor, const SensorReading& reading, const LightSeen& seen) {
  const auto light = sensor.sight.believed();
  if (light == Light::dark) sensor.last_seen_dark = true;
  if (light == Light::lit && exposure().is_growing() && seen.at - exposure().lighting->lit_since > longest_burst)
    sensor.last_seen_dark = false;

  if (light == Light::dark) {
    sensor.dosimeter.break_off(seen.at);
  } else if (light == Light::lit && reading.irradiance) {
    sensor.dosimeter.take(*reading.irradiance, seen.at, seen.at + seen.read_time);
  } else {
    sensor.dosimeter.lose_light(seen.at);
  }
}

// The lamp warms up evenly from nothing, each time that it ignites.
void LightJudge::see_estimate(LightEstimated estimate) {
  if (!state_.is_lit() || !exposure().is_growing()) return;
  const auto lit_for = estimate.at - exposure().lighting->lit_since;
  if (lit_for < 0s) return;
  const double warmth = lit_for < rules_.warm_up ? in_seconds(lit_for) / in_seconds(rules_.warm_up) : 1;
  state_.sensors.each().front().dosimeter.take_estimate(estimate.when_warm, warmth, estimate.at);
  count_dose();
}

void LightJudge::count_dose() {
  state_.run->dose = state_.sensors.dose();
  state_.run->dose_is_bound = state_.sensors.any([](const auto& each) { return each.dosimeter.has_lost_light(); });
}

void LightJudge::note_relay_off() {
  state_.sense.was_dark = state_.sensor.was_dark = false;
  for (auto& sensor : state_.sensors.each()) sensor.sight.was_dark = sensor.zero_has_settled = false;
  if (state_.run) state_.run->awaits_darkness = true;
  state_.stray_light.since = state_.now;
  if (state_.sense.is_pulsing()) state_.stray_light.see(state_.now);
}

// A slow sensor's readings are never current, so with such a sensor a cycle completes once its whole exposure is
// confirmed.
bool LightJudge::has_whole_exposure() const {
  const auto& run = *state_.run;
  const bool confirmed =
      run.set_dose ? run.dose >= *run.set_dose && exposure().banked >= run.min_duration : exposure().banked >= run.set;
  return confirmed || (exposure().is_current(detector_of(rules_.witness)) &&
                       exposure().lighting->watched_to >= completes_at(state_));
}

bool LightJudge::is_blind() const {
  return rules_.witness == Witness::sensor
             ? state_.sensors.any([](const auto& each) { return each.sight.light == Light::unknown; })
             : sight_of(rules_.witness).light == Light::unknown;
}

bool LightJudge::is_vouched_for(bool is_overdue) const {
  if (state_.relay || state_.stray_light) return false;
  if (rules_.witness == Witness::line && !state_.sense.was_dark) return false;
  if (!rules_.has_sensor()) return true;
  const auto& run = *state_.run;
  if (state_.sensors.all_were_dark()) return state_.sensors.after_drift(run.dose) >= run.set_dose;
  const bool may_do_without = !run.set_dose && (rules_.witness == Witness::line || may_count_relay_time());
  const auto is_awaited = [](const SensorAccount& each) { return !each.sight.was_dark && !each.had_failed; };
  return may_do_without && (is_overdue || !state_.sensors.any(is_awaited));
}

bool LightJudge::zero_has_spoilt_dose() const {
  const bool have_settled = !state_.sensors.any([](const SensorAccount& each) { return !each.zero_has_settled; });
  return have_settled && state_.sensors.after_drift(state_.run->dose) < state_.run->set_dose;
}

void LightJudge::settle_evidence() {
  auto& run = *state_.run;
  const bool was_dark = rules_.witness == Witness::line ? state_.sense.was_dark : state_.sensors.all_were_dark();
  if (state_.relay || !was_dark) exposure().banked_unseen = exposure().banked;
  if (!rules_.has_sensor()) return;
  const auto dose = state_.relay ? Dose{} : state_.sensors.after_drift(run.dose);
  run.dose_is_bound = run.dose_is_bound || dose < run.dose;
  run.dose = dose;
}

const Sight& LightJudge::stray_light_judge() const {
  return sight_of(state_.stray_light.kind == StrayLight::seen_by_sensor_alone ? Witness::sensor : rules_.witness);
}

// A sensor is the only detector whose failure a timed cycle may outlive.
bool LightJudge::may_count_relay_time() const {
  return rules_.witness == Witness::none ||
         (rules_.witness == Witness::sensor && !rules_.require_light && !state_.sensors.last_seen_dark());
}

bool LightJudge::is_proven_dark() const {
  return stray_light_judge().dark_for >= dark_proof_time && state_.sensor.light != Light::lit &&
         state_.sense.light != Light::lit;
}

// A sense line sees any glow, so the sensor beside it must agree. A sensor that fails leaves the line to itself, unless
// it last saw the lamp dark.
bool LightJudge::sensor_denies_light() const {
  if (!rules_.has_sensor()) return false;
  const auto light = state_.sensor.believed();
  if (light == Light::unknown) return state_.sensors.last_seen_dark();
  return light == Light::dark || state_.sensor.sampled_at < state_.relay.on_since;
}

// Judges the witness's sample, which was taken with the relay on.
void LightJudge::judge_lamp(Light light, Instant at) {
  if (light != Light::lit) return judge_unlit(light);
  exposure().see_light(at, detector_of(rules_.witness), most_ignition_credit(*state_.run));
}

// Judges a lamp whose relay is on, but that is dark or can't be seen.
void LightJudge::judge_unlit(Light light) {
  light == Light::unknown&& may_count_relay_time() ? exposure().count_relay_time() : exposure().see_darkness();
}

}  // namespace sterild::cycle
