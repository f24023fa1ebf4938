// Sorts situations into classes. An instant counts by its age, up to the longest time that any rule compares it with.
// Counters, and whatever only goes into records, count for nothing. So there are finitely many classes.

#include <bit>
#include <cmath>

#include "tests/proof/situation.hpp"

namespace sterild::proof {
namespace {

using namespace cycle;

class Sorter {
 public:
  Sorter(const Cabinet& cabinet, const State& state) : rules_{cabinet.rules}, state_{state} {}

  Class sort(const Situation& situation) {
    add(situation.open, situation.unreadable, situation.shown_on.value_or(Light::unknown), situation.relay_is_broken);
    add_auditor(situation.auditor);
    add(state_.phase, state_.shutting_down, state_.latches.faults, state_.latches.causes);
    add(state_.arming ? state_.arming.until - state_.now : 0s, state_.relay.may_be_on);
    if (!state_.relay) add(age(state_.relay.off_since, std::max(rules_.min_off, rules_.afterglow)));
    add_contacts(state_.contacts);
    if (rules_.witness != Witness::none) add_detector();
    add(state_.unfinished.has_value());
    if (state_.unfinished) add(state_.unfinished->least_exposure(), state_.unfinished->set_dose.has_value());
    if (state_.under_way()) add_run(*state_.run);
    return hash_;
  }

 private:
  static std::uint64_t word(Duration time) { return static_cast<std::uint64_t>(time.count()); }
  static std::uint64_t word(Dose dose) { return static_cast<std::uint64_t>(std::llround(dose.mj_per_cm2 * 1e6)); }
  template <typename Enum>
  static std::uint64_t word(Set<Enum> set) {
    return std::bit_cast<std::uint16_t>(set);
  }
  template <typename Plain>
  requires std::is_scalar_v<Plain>
  static std::uint64_t word(Plain value) { return static_cast<std::uint64_t>(value); }

  void add(const auto&... values) {
    for (const auto each : {word(values)...}) {
      hash_.first = std::rotl((hash_.first ^ each) * 0x9E3779B97F4A7C15U, 29) + 1;
      hash_.second = std::rotl((hash_.second + each) * 0xC2B2AE3D27D4EB4FU, 37) ^ hash_.first;
    }
  }
  [[nodiscard]] Duration age(Instant at, Duration most) const { return std::min(state_.now - at, most); }
  [[nodiscard]] Duration age(std::optional<Instant> at, Duration most) const { return at ? age(*at, most) : -1ns; }

  void add_auditor(const Auditor& seen) {
    add(seen.has_request, seen.is_held, seen.door_may_resume, seen.is_faulted, seen.is_shut_down, seen.door_must_open,
        seen.has_new_reading, seen.asked_for, seen.unwarned_for, seen.armed_for, seen.closed_for, seen.guard_safe_for,
        seen.off_for, seen.unsafe, seen.has_cause, seen.is_on, seen.must_be_off, seen.write_has_failed, seen.light,
        seen.was_dark_when_on, seen.was_dark_since_off, seen.is_under_way, seen.is_for_a_load, seen.was_lit,
        seen.was_opened, seen.may_show_done, seen.asked.time, seen.asked.dose, seen.given.time, seen.given.dose,
        seen.owed.time, seen.owed.dose, seen.relay_time);
  }

  void add_contacts(const ContactState& contacts) {
    add(contacts.unsafe, contacts.clearing, contacts.door_must_open);
    if (contacts.disagreeing_since != never)
      add(age(contacts.disagreeing_since, rules_.contacts.longest_disagreement + 1ns));
    const auto& since = contacts.safe_since;
    if (may_resume_by_itself(rules_, state_) && contacts.door() == Door::closed)
      add(age(std::max(since[Contact::door], since[Contact::second_channel]), door_settle_time));
    (contacts.fitted - contacts.unsafe).for_each([&](Contact contact) {
      add(age(since[contact], rules_.contacts.clear_for[contact]));
    });
  }

  void add_sight(const Sight& sight, const Detector& detector) {
    add(sight.light, sight.sample, sight.dark_for, sight.was_dark, sight.is_pulsing());
    if (sight.sample == Light::dark) add(age(sight.sampled_at, detector.period));
  }

  void add_detector() {
    add(state_.stray_light.kind);
    if (state_.stray_light) add(age(state_.stray_light.since, light_fault_time));
    add(state_.relay.lightings == 0);
    if (!rules_.has_sensor()) return add_sight(state_.sense, sense_line);
    const auto& sensor = state_.sensors.each().front();
    add_sight(state_.sensor, uv_sensor);
    add(sensor.sight.light, sensor.sight.was_dark, sensor.last_seen_dark, sensor.last_seen_lit);
  }

  void add_run(const Run& run) {
    add(run.set, run.set_dose.has_value(), run.purpose, run.wait.held, run.was_opened, run.exposure.banked);
    const auto owed_dose = state_.unfinished ? state_.unfinished->set_dose : std::nullopt;
    add(owed_dose && run.dose >= owed_dose);
    if (state_.is_ending())
      return add(age(run.ending->since, rules_.afterglow + darkness_patience),
                 state_.sensors.each().front().had_failed);
    add(run.lightings == 0, run.relay_time + state_.relay.on_for(state_.now), run.exposure.ignition_credit);
    add(age(run.paused_since, rules_.max_pause), may_resume_by_itself(rules_, state_));
    if (state_.phase == Phase::starting) {
      add(age(run.wait.asked_at, rules_.warning), run.wait.has_heard_sensor && rules_.has_sensor());
      if (rules_.warning > 0s) add(warning_lapses_at(rules_, state_) - state_.now);
    }
    if (run.exposure.lighting && rules_.witness != Witness::none) add_lighting(run.exposure);
    if (run.set_dose || owed_dose) add_dosimeter(state_.sensors.each().front().dosimeter);
  }

  void add_lighting(const Exposure& exposure) {
    const auto& lighting = *exposure.lighting;
    const bool may_be_a_burst = lighting.lit_at.value_or(lighting.lit_since) - lighting.lit_since <= longest_burst;
    add(lighting.pending, lighting.counts_relay_time, age(lighting.lit_at, uv_sensor.longest_gap + 1ns),
        age(lighting.dark_since, 1h), may_be_a_burst);
    if (may_be_a_burst) add(age(lighting.lit_since, longest_burst + 1ns), lighting.banked_before);
  }

  // Its readings are private, so it is sorted by what it would make of more light.
  void add_dosimeter(Dosimeter dosimeter) {
    add(dosimeter.dose(), dosimeter.peak() > Irradiance{});
    if (!state_.is_lit()) return;
    const auto latest = dosimeter.latest();
    add(age(latest ? std::optional{latest->second} : std::nullopt, uv_sensor.longest_gap));
    for (const auto later : {100ms, 700ms}) dosimeter.take(Irradiance{1}, state_.now + later, state_.now + later);
    add(dosimeter.dose());
  }

  const Rules& rules_;
  const State& state_;
  Class hash_;
};

}  // namespace

Class class_of(const Cabinet& cabinet, const Situation& situation) {
  return Sorter{cabinet, situation.state}.sort(situation);
}

}  // namespace sterild::proof
