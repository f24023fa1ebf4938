#pragma once

#include "daemon/cycle/events.hpp"

namespace sterild::cycle {

// Turns what the light detectors show into exposure, dose and stray light. It believes a detector only while that
// follows the lamp: dark before it lights, lit while it shines, and dark again afterwards. It never changes the cycle's
// phase.
class LightJudge {
 public:
  LightJudge(const Rules& rules, State& state) : rules_{rules}, state_{state} {}

  void begin_cycle(const PerSensor<Irradiance>& lamp_peaks, DoseScale scale);
  void begin_exposure();
  void end_exposure();
  // Credits the time that the look vouches for.
  void watch(const Look& look);

  // Both return whether the light shows a stuck relay.
  [[nodiscard]] bool see_sense_line(const Look& look);
  [[nodiscard]] bool see_sensor(const LightSeen& seen);
  void see_estimate(LightEstimated estimate);
  void note_relay_off();

  [[nodiscard]] bool is_blind() const;
  // Whether the detector that could disprove stray light has failed.
  [[nodiscard]] bool is_blind_to_stray_light() const { return stray_light_judge().light == Light::unknown; }
  // Whether the cycle's dose is to be measured by a sensor that has not been seen dark.
  [[nodiscard]] bool lacks_zero() const {
    return measures_dose() && (!state_.sensors.all_were_dark() || state_.sensors.one_has_failed());
  }
  [[nodiscard]] bool has_whole_exposure() const;

  // For a cycle that is ending: whether its detectors have followed the lamp into darkness, as far as it needs them to.
  // Unless `is_overdue`, it waits for a sensor that it could do without.
  [[nodiscard]] bool is_vouched_for(bool is_overdue) const;
  [[nodiscard]] bool zero_has_spoilt_dose() const;
  // Takes back what rests on a detector that has not followed the lamp into darkness, and the dose that drift has
  // added.
  void settle_evidence();

 private:
  [[nodiscard]] Exposure& exposure() const { return state_.run->exposure; }
  [[nodiscard]] Sight& sight_of(Witness witness) const {
    return witness == Witness::line ? state_.sense : state_.sensor;
  }
  [[nodiscard]] bool measures_dose() const { return rules_.has_sensor() && state_.run->set_dose; }
  [[nodiscard]] const Sight& stray_light_judge() const;
  [[nodiscard]] bool may_count_relay_time() const;
  [[nodiscard]] bool is_proven_dark() const;
  [[nodiscard]] bool sensor_denies_light() const;
  [[nodiscard]] bool see(Witness witness, Light sample, Instant at);
  void judge_lamp(Light light, Instant at);
  void judge_unlit(Light light);
  void count_reading(SensorAccount& sensor, const SensorReading& reading, const LightSeen& seen);
  void break_off_dose(Instant at);
  void count_dose();

  const Rules& rules_;
  State& state_;
};

}  // namespace sterild::cycle
