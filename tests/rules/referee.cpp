#include "tests/rules/referee.hpp"

#include <algorithm>
#include <utility>

namespace sterild::test {

using cycle::Outcome;
using cycle::Phase;

Referee& Referee::at(Instant now) {
  const auto time = now - std::exchange(now_, now);
  if (!given_.ended && relay_) {
    given_.relay += time;
    if (blind_) given_.unseen += time;
    if (relay_failing_) given_.lag += time;
    if (!door_open_ && irradiance_ > Irradiance{}) given_.light += time;
    given_.dose = given_.dose + irradiance_ * time;
  }
  if (!given_.ended && !relay_ && given_.was_lit) given_.paused += time;
  require(!relay_ || relay_failing_ || now <= off_by_, "rule 3: the lamp stayed on with the door open");
  return *this;
}

void Referee::asked_for_light() { permitted_ = permitted_ || (!door_open_ && !faulted_); }

void Referee::asked_for_dark() { permitted_ = may_resume_ = false; }

void Referee::acknowledged() { faulted_ = faulted_ && fault_cause_; }

void Referee::door_opened(Duration grace) {
  if (std::exchange(door_open_, true)) return;
  if (std::exchange(permitted_, false) && given_.was_lit && !given_.ended)
    may_resume_ = rules_.on_close == cycle::OnClose::resume;
  given_.door_opened_since_the_end = given_.ended;
  given_.lag += grace;
  off_by_ = now_ + grace;
}

void Referee::door_closed() {
  if (std::exchange(door_open_, false)) door_closed_at_ = now_;
  off_by_ = never;
}

void Referee::relay_switched(bool on) {
  if (std::exchange(relay_, on) == on) return;
  if (!on) {
    off_since_ = now_;
    return;
  }
  require(!door_open_, "rule 1: the lamp was lit with the door open");
  require(!faulted_, "rule 7: the lamp was lit during a fault");
  require(permitted_ || (may_resume_ && now_ - door_closed_at_ >= 1s), "rule 5: the lamp was lit unasked");
  require(now_ - off_since_ >= rules_.min_off, "the lamp was lit again before min_off was over");
  permitted_ = given_.was_lit = true;
  given_.paused = {};
}

void Referee::hear(const Claim& claim) {
  if (claim.cycle != 0 && claim.cycle != given_.cycle) given_ = {.cycle = claim.cycle};
  require(!faulted_ || claim.phase == Phase::fault,
          "rule 7: a fault went without `ack`, or with its cause still there");
  faulted_ = faulted_ || claim.phase == Phase::fault;
  judge_lamp(claim);
  require(claim.phase != Phase::done || claim.outcome == Outcome::completed, "rule 6: done, but not completed");
  require(claim.outcome != Outcome::completed || claim.cycle != 0, "rule 6: a cycle from before a restart completed");
  if (claim.cycle != 0) judge_cycle(claim);
}

void Referee::judge_lamp(const Claim& claim) {
  if (!relay_) return;
  require(claim.lamp, "the lamp is on, and said to be off");
  if (relay_failing_) return;
  require(claim.phase == Phase::running, "rule 1: the lamp is on outside `running`");
  require(permitted_ || (door_open_ && now_ < off_by_), "rule 1: the lamp stayed on when it was told to go off");
}

void Referee::judge_cycle(const Claim& claim) {
  require(claim.exposed <= given_.relay, "rule 6: more exposure is claimed than the relay gave");
  require(given_.relay <= rules_.max_on + given_.lag, "rule 1: the relay was on for longer than max_on");
  require(claim.set_dose || given_.light <= claim.set + given_.lag + given_.unseen,
          "rule 1: the lamp shone past the deadline");
  require(claim.outcome || given_.paused <= rules_.max_pause, "rule 6: a cycle outlasted max_pause");
  require(claim.phase != Phase::done || !given_.door_opened_since_the_end, "rule 6: done vouches for another load");

  if (claim.outcome == Outcome::completed) {
    const auto striking = std::max<Duration>(claim.set / 100, 200ms);
    const bool whole = claim.set_dose
                           ? (given_.dose + Irradiance{2} * given_.lag).mj_per_cm2 >= claim.set_dose->mj_per_cm2 * 0.99
                           : given_.light + striking + given_.lag >= claim.set && given_.relay >= claim.set;
    require(whole, "rule 6: a short cycle passed for a whole one");
  }
  if (claim.outcome && !std::exchange(given_.ended, true)) asked_for_dark();
}

void Referee::require(bool holds, std::string_view rule) {
  if (!holds && breach_.empty()) breach_ = rule;
}

}  // namespace sterild::test
