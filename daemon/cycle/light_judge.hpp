#pragma once

#include "daemon/cycle/events.hpp"

namespace sterild::cycle {

// Turns what the light detectors show into exposure, dose and stray light. It never changes the cycle's phase.
class LightJudge {
 public:
  LightJudge(const Rules& rules, State& state) : rules_{rules}, state_{state} {}

  void begin_exposure();
  void end_exposure();
  // Credits the time that the look vouches for.
  void watch(const Look& look);

  // Both return whether the light shows a stuck relay.
  [[nodiscard]] bool see(Witness witness, Light sample, Instant at);
  [[nodiscard]] bool see_sense_line(const Look& look);
  void see_irradiance(IrradianceSeen seen);
  void note_stray_light(Instant at);

  [[nodiscard]] bool is_blind() const { return sight_of(rules_.witness).light == Light::unknown; }
  // Whether the detector that could disprove stray light has failed.
  [[nodiscard]] bool is_blind_to_stray_light() const { return stray_light_judge().light == Light::unknown; }
  [[nodiscard]] bool has_whole_exposure() const;

 private:
  [[nodiscard]] Exposure& exposure() const { return state_.run->exposure; }
  [[nodiscard]] Sight& sight_of(Witness witness) const {
    return witness == Witness::line ? state_.sense : state_.sensor;
  }
  [[nodiscard]] const Sight& stray_light_judge() const;
  [[nodiscard]] bool may_take_relays_word() const;
  [[nodiscard]] bool is_proven_dark() const;
  void judge_lamp(Witness witness, Light sample, Instant at);
  void judge_unlit(Light light);

  const Rules& rules_;
  State& state_;
};

}  // namespace sterild::cycle
