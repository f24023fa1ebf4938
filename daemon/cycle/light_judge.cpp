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

void LightJudge::begin_exposure() { exposure().begin(state_.now, is_blind() && may_take_relays_word()); }

void LightJudge::end_exposure() {
  exposure().end(detector_of(rules_.witness));
  state_.run->reading.reset();
}

void LightJudge::watch(const Look& look) {
  if (look.read_by - exposure().lighting->watched_to > longest_look_gap) {
    exposure().skip(look.read_by);
    state_.run->reading.reset();
  } else {
    const auto& opening = look.contacts.opening;
    exposure().watch(opening ? std::min(look.at, opening->from) : look.at);
  }
  // A sensor's readings come through the main thread, which may have stopped bringing them. The slowest that
  // work are a second apart and a second late.
  if (exposure().is_growing() && exposure().lighting->pending > 2 * uv_sensor.longest_gap) judge_unlit(Light::unknown);
}

// Either detector can raise the alarm, but only the witness vouches for exposure.
bool LightJudge::see(Witness witness, Light sample, Instant at) {
  sight_of(witness).take(sample, at, detector_of(witness));
  if (sample == Light::lit && !state_.relay && at >= state_.off_since) {
    note_stray_light(at);
    if (witness == Witness::sensor && state_.sense.dark_for >= dark_proof_time)
      state_.stray_light = StrayLight::seen_by_sensor_alone;
    return at >= stuck_at(rules_, state_);
  }
  if (state_.has_stray_light() && is_proven_dark()) {
    state_.stray_light = StrayLight::none;
    state_.causes.set(Fault::stuck, false);
  }
  if (witness == rules_.witness && state_.is_lit() && at >= state_.on_since) judge_lamp(witness, sample, at);
  return false;
}

// The sample may be from any time in the look, so a darkness that it ends lasts until the look's end.
bool LightJudge::see_sense_line(const Look& look) {
  const bool was_dark = state_.is_lit() && !exposure().is_growing();
  const bool is_stuck = see(Witness::line, *look.sense, look.at);
  if (was_dark && exposure().is_growing()) exposure().skip(look.read_by);
  return is_stuck;
}

// Only unbroken exposure between two good readings gives dose, and at the lower of the two.
void LightJudge::see_irradiance(IrradianceSeen seen) {
  if (!state_.is_lit() || seen.at < exposure().lighting->unbroken_since) return;
  auto& run = *state_.run;
  const auto before = std::exchange(run.reading, std::nullopt);
  if (!seen.irradiance || !exposure().is_growing()) return;
  run.reading = {.irradiance = *seen.irradiance, .at = seen.at};
  if (before && seen.at > before->at && seen.at - before->at <= uv_sensor.longest_gap) {
    run.reading->confirmed = std::min(*seen.irradiance, before->irradiance);
    run.dose = run.dose + run.reading->confirmed * (seen.at - before->at);
  }
}

void LightJudge::note_stray_light(Instant at) {
  if (state_.has_stray_light()) return;
  state_.stray_light = StrayLight::seen;
  state_.stray_light_since = at;
}

// A slow sensor's readings are never current, so with such a sensor a cycle completes once its whole exposure is
// confirmed.
bool LightJudge::has_whole_exposure() const {
  const auto& run = *state_.run;
  const bool confirmed =
      run.set_dose ? run.dose >= *run.set_dose && exposure().banked >= shortest_cycle : exposure().banked >= run.set;
  return confirmed || (exposure().is_current(detector_of(rules_.witness)) &&
                       exposure().lighting->watched_to >= completes_at(state_));
}

const Sight& LightJudge::stray_light_judge() const {
  return sight_of(state_.stray_light == StrayLight::seen_by_sensor_alone ? Witness::sensor : rules_.witness);
}

// A sensor is the only detector whose failure a timed cycle may outlive.
bool LightJudge::may_take_relays_word() const {
  return rules_.witness == Witness::none ||
         (rules_.witness == Witness::sensor && !rules_.require_light && !state_.last_seen_dark);
}

bool LightJudge::is_proven_dark() const {
  return stray_light_judge().dark_for >= dark_proof_time && state_.sensor.light != Light::lit &&
         state_.sense.light != Light::lit;
}

// Judges a sample that was taken with the relay on.
void LightJudge::judge_lamp(Witness witness, Light sample, Instant at) {
  if (sample == Light::lit) {
    state_.last_seen_dark = false;
    exposure().see_light(at, detector_of(witness), most_ignition_credit(*state_.run));
  } else if (const auto light = sight_of(witness).light; light != Light::lit) {
    judge_unlit(light);
  }
}

// Judges a lamp whose relay is on, but that is dark or can't be seen.
void LightJudge::judge_unlit(Light light) {
  if (light == Light::dark) state_.last_seen_dark = true;
  if (light == Light::unknown && may_take_relays_word()) return exposure().take_relays_word();
  exposure().see_darkness();
  state_.run->reading.reset();
}

}  // namespace sterild::cycle
