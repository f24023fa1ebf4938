#include "tests/rules/referee.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace sterild::test {

using cycle::Outcome;
using cycle::Phase;

// The table of bounds in docs/safety.md.
namespace bound {
constexpr Duration poll = 5ms;
constexpr Duration idle_poll = 500ms;
constexpr Duration stall = 100ms;
constexpr Duration outdating_stall = 750ms;
constexpr Duration overrun = 20ms;
constexpr Duration past_max_on = 250ms;
constexpr Duration sense_darkness = 25ms;
constexpr Duration sense_uncounted = 20ms;
constexpr Duration sense_darkness_in_a_stall = 100ms;
constexpr Duration sensor_darkness = 200ms;
constexpr Duration sensor_darkness_in_a_stall = 1s;
constexpr Duration least_ignition = 200ms;
constexpr Duration stray_light_unnoticed = 1100ms;
constexpr Duration stray_light_unlatched = 500ms;
constexpr Duration afterglow_unlatched = 100ms;
constexpr Duration warning_gap = 750ms;
constexpr Duration burst = 550ms;
constexpr double sensor_noise = 1.1;
constexpr double above_the_stated_irradiance = 4;
}  // namespace bound

Referee& Referee::at(Instant now) {
  const auto time = now - now_;
  const auto powered = cabinet_.heartbeat_hold ? std::clamp<Duration>(powered_until_ - now_, 0s, time) : time;
  const auto light_before = given_.light;
  pass(powered, true);
  pass(time - powered, false);
  if (!safety_thread_runs()) {
    stalled_for_ += time;
    light_in_stall_ += given_.light - light_before;
    if (stalled_for_ > bound::stall) given_.light -= std::exchange(light_in_stall_, 0s);
    request_has_lapsed_ =
        request_has_lapsed_ || (permitted_ && !relay_ && time > 0s && stalled_for_ > bound::outdating_stall);
  } else if (time > 0s) {
    forget_stall();
  }
  now_ = now;
  return *this;
}

Referee& Referee::at(Instant now, Irradiance warmed_to) {
  if (!is_lit() || warmed_to <= irradiance_) return at(now);
  irradiance_ = {std::midpoint(irradiance_.mw_per_cm2, warmed_to.mw_per_cm2)};
  at(now);
  irradiance_ = warmed_to;
  return *this;
}

void Referee::forget_stall() {
  stalled_for_ = light_in_stall_ = 0s;
  barred_before_stall_ = {};
}

// A sensor is read on the main thread.
bool Referee::is_watched() const {
  return !blind_ && safety_thread_runs() && (!cabinet_.has_sensor || stall_ == Stall::none);
}

// A sense line is left alone with its word when the sensor beside it fails or falls silent.
bool Referee::every_detector_shows_light() const {
  if (!cabinet_.has_sense) return sensor_shows_light() && (!blind_ || may_see_);
  return line_shows_light() && (!cabinet_.has_sensor || sensor_shows_light() || !is_watched());
}

// These allowances run only while the safety thread does.
void Referee::count_down(Duration time) {
  if (given_.done_may_last) *given_.done_may_last -= time;
  if (fault_is_owed_in_) *fault_is_owed_in_ -= time;
  if (armed_for_) *armed_for_ -= time;
  if (armed_for_ && *armed_for_ <= 0s) disarmed();
  arming_may_show_for_ -= std::min(time, arming_may_show_for_);
  if (channels_may_differ_) *channels_may_differ_ -= time;
  if (channels_may_differ_ && *channels_may_differ_ < 0s) {
    channels_have_failed_ = true;
    owe_fault(0s);
  }
}

void Referee::pass_with_relay_off(Duration time) {
  if (!given_.ended && given_.was_lit) given_.paused += time;
  if (shows_light() && is_watched()) stray_light_for_ += time;
  plainly_lit_for_ = shows_light() && is_watched() ? plainly_lit_for_ + time : 0s;
}

void Referee::pass(Duration time, bool powered) {
  if (time == 0s) return;
  if (safety_thread_runs()) count_down(time);
  given_.sensor_failed = given_.sensor_failed || !is_watched();
  if (!relay_) return pass_with_relay_off(time);
  given_.relay += time;
  if (open_.any()) lit_while_open_ += time;
  overrun_is_owed_ = overrun_is_owed_ || lit_while_open_ > bound::overrun;
  if (lit_while_open_ <= bound::overrun) time_to_report_overrun_ = bound::poll;
  if (safety_thread_runs()) time_to_report_overrun_ -= std::clamp<Duration>(lit_while_open_ - bound::overrun, 0s, time);
  if (!permitted_ && safety_thread_runs() && !relay_failing_) time_to_cut_ -= time;
  require(time_to_cut_ >= 0s, "rule 3: the lamp stayed on when it had to go off");

  if (open_.any() || !powered) return;
  given_.peak = std::max(given_.peak, irradiance_);
  pass_false_dose(time);
  if (!is_lit() && !every_detector_shows_light()) return pass_in_darkness(time);
  (is_lit() ? given_.light : given_.false_light.time) += time;
  given_.dose = given_.dose + irradiance_ * time;
  if (is_lit() && every_detector_shows_light() && is_watched() && is_believed_ && !given_.ended && !relay_failing_)
    given_.watched_light += time;
  spell_ += time;
  ignited_ = true;
  seen_dark_ = seen_dark_ && blind_ && !may_see_;
  dark_for_ = watched_dark_for_ = 0s;
  darkness_was_unwatched_ = !is_watched();
}

// The dose that the sensor's lie may pass for. A cycle's first burst, a reading far above the stated irradiance, and an
// offset that was there to be measured pass for none.
void Referee::pass_false_dose(Duration time) {
  if (!lies_.sensor && (lies_.offset == Irradiance{} || offset_was_shown_)) return;
  auto shown = lies_.reading(irradiance_);
  const auto& stated = cabinet_.rules.irradiance;
  if (lies_.is_burst) {
    shown = given_.was_lied_to ? given_.peak * bound::sensor_noise : Irradiance{};
  } else if (stated && shown > *stated * bound::above_the_stated_irradiance + Lies::dark_below) {
    shown = given_.peak;
  } else {
    given_.peak = std::max(given_.peak, shown);
  }
  given_.false_light.dose = given_.false_light.dose + std::max(shown - irradiance_, Irradiance{}) * time;
}

void Referee::pass_in_darkness(Duration time) {
  const bool by_line = cabinet_.has_sense && !line_shows_light();
  const auto usual = by_line ? bound::sense_darkness : bound::sensor_darkness;
  const auto in_a_stall = by_line ? bound::sense_darkness_in_a_stall : bound::sensor_darkness_in_a_stall;
  darkness_was_unwatched_ = darkness_was_unwatched_ || !is_watched();
  const auto longest = darkness_was_unwatched_ ? in_a_stall : usual;
  if (!ignited_) given_.ignition += time;
  if (ignited_) given_.brief_darkness += std::clamp<Duration>(longest - dark_for_, 0s, time);
  dark_for_ += time;

  const bool sensor_is_silent = !cabinet_.has_sense && (blind_ || stall_ == Stall::main_thread || !is_believed_);
  if (sensor_is_silent && !cabinet_.requires_light && !seen_dark_) given_.unseen += time;
  watched_dark_for_ = is_watched() ? watched_dark_for_ + time : 0s;
  seen_dark_ = seen_dark_ || watched_dark_for_ > usual;
}

// At each of these, some light may go uncounted.
void Referee::note_interruption() {
  if (!relay_) return;
  given_.may_miss += cabinet_.has_sensor  ? bound::sensor_darkness
                     : cabinet_.has_sense ? bound::sense_uncounted
                                          : bound::poll;
  // A spell of light that is no longer than a burst is not counted if darkness follows.
  if (has_detector()) given_.may_miss += std::min(std::exchange(spell_, 0s), bound::burst + bound::sensor_darkness);
}

void Referee::asked_for_light() {
  if (std::exchange(request_has_lapsed_, false) || !permitted_) {
    permitted_at_ = now_;
    lit_since_request_ = !relay_ && has_detector() && shows_light() && !blind_;
    offset_was_shown_ = offset_was_shown_ || (!relay_ && !blind_ && !lies_.drifts && !lies_.sensor);
  }
  permitted_ = permitted_ || (!open_.any() && !faulted_);
}

void Referee::asked_for_light_remotely() {
  const auto allowed = cabinet_.rules.remote_start;
  if (allowed == cycle::RemoteStart::always || (allowed == cycle::RemoteStart::armed && armed_for_)) asked_for_light();
}

void Referee::armed() {
  if (!open_.any() && !faulted_) armed_for_ = cabinet_.rules.arm_for;
  arming_is_new_ = true;
}

void Referee::asked_for_dark() {
  disarmed();
  end_permission();
}

void Referee::end_permission() {
  if (std::exchange(permitted_, false)) time_to_cut_ = 0s;
  may_resume_ = false;
}

void Referee::acknowledged() {
  if (!faulted_) unfinished_ = unfinished_ && given_.cycle != 0 && !given_.ended;
  faulted_ = faulted_ && (fault_cause_ || alarmed_ || channels_have_failed_ || latching_guard_is_open());
}

void Referee::cycle_began(std::uint32_t number) {
  if (number == 0 || number == given_.cycle) return;
  given_ = {.cycle = number, .sensor_failed = blind_};
  if (!std::exchange(unfinished_, true)) owed_ = {};
  disarmed();
}

void Referee::cycle_completed(std::uint32_t number, Duration exposed, Dose dose) {
  if (number != given_.cycle || std::exchange(given_.was_completed, true)) return;
  unfinished_ = unfinished_ && (exposed < owed_.time || dose < owed_.dose);
}

void Referee::owe_fault(Duration within) { fault_is_owed_in_ = std::min(fault_is_owed_in_.value_or(within), within); }

void Referee::opened(cycle::Contacts contacts, bool edge_is_lost) {
  const auto newly = contacts - open_;
  if (!newly.any()) return;
  open_ = open_ | newly;
  if (std::exchange(armed_for_, std::nullopt) && edge_is_lost) arming_may_show_for_ = bound::poll;
  const auto poll = relay_ ? bound::poll : bound::idle_poll;
  const auto unnoticed = edge_is_lost ? poll : 0s;
  if (permitted_) time_to_cut_ = edge_is_lost ? bound::poll : 0s;
  if (std::exchange(permitted_, false) && given_.was_lit && !given_.ended)
    may_resume_ = cabinet_.rules.on_close == cycle::OnClose::resume;
  if ((given_.ended || !relay_) && !given_.done_may_last) given_.done_may_last = unnoticed;
  if (edge_is_lost) note_interruption();

  if ((newly - door()).any()) may_resume_ = false;
  if ((newly & cabinet_.rules.contacts.latching).any()) owe_fault(unnoticed);
  if (!(newly & door()).any()) return;
  channels_may_differ_ = cabinet_.rules.contacts.longest_disagreement + unnoticed;
  if (!is_fully_open()) return;
  channels_may_differ_.reset();
  channels_have_failed_ = false;
  door_must_open_ = door_must_open_ && relay_;
}

void Referee::closed(cycle::Contacts contacts) {
  const auto newly = contacts & open_;
  newly.for_each([&](cycle::Contact contact) { closed_at_[contact] = now_; });
  open_ = open_ - newly;
  if (!open_.any()) lit_while_open_ = 0s;
  if (!(newly & door()).any()) return;
  channels_may_differ_ =
      (open_ & door()).any() ? std::optional{cabinet_.rules.contacts.longest_disagreement} : std::nullopt;
}

void Referee::set_warning_given(bool given) {
  if (given == (warned_until_ == never)) return;
  if (given && (!warned_from_ || now_ - warned_until_ > bound::warning_gap)) warned_from_ = now_;
  warned_until_ = given ? never : now_;
}

bool Referee::resumes_by_itself() const {
  const auto door_closed_at = std::max(closed_at_[cycle::Contact::door], closed_at_[cycle::Contact::second_channel]);
  return may_resume_ && !open_.any() && now_ - door_closed_at >= 1s + cabinet_.rules.warning;
}

std::string_view Referee::what_bars_lighting() const {
  const auto& rules = cabinet_.rules;
  if (open_.any()) return "rule 1: the lamp was lit with the door open, or a guard unsafe";
  if (!resumes_by_itself()) {
    if (!permitted_ || request_has_lapsed_) return "rule 5: the lamp was lit with no fresh request";
    if (now_ - permitted_at_ < rules.warning) return "rule 11: the warning was cut short";
  }
  bool is_clear = true;
  cabinet_.contacts.for_each([&](cycle::Contact contact) {
    is_clear = is_clear && now_ - closed_at_[contact] >= rules.contacts.clear_for[contact];
  });
  if (!is_clear) return "rule 9: the lamp was lit before a guard had been safe for clear_for";
  if (lit_since_request_ || (has_detector() && plainly_lit_for_ > bound::sensor_darkness))
    return "rule 14: the lamp was lit while a detector showed light";
  const bool was_warned = warned_from_ && now_ - *warned_from_ >= rules.warning - bound::warning_gap &&
                          now_ <= std::min(warned_until_, now_) + bound::warning_gap;
  return rules.warning == 0s || was_warned ? "" : "rule 11: the lamp was lit without its warning";
}

// A write that a stall has made late must have been allowed when the stall began.
void Referee::judge_lighting(bool straight_after_stall) {
  const auto bar = straight_after_stall ? barred_before_stall_ : what_bars_lighting();
  require(bar.empty(), bar);
  permitted_ = permitted_ || resumes_by_itself();
  request_has_lapsed_ = false;
  require(given_.was_lit || !door_must_open_, "rule 10: a cycle began with a door that had not opened since the last");
  door_must_open_ = cabinet_.rules.contacts.open_between_cycles;
}

void Referee::relay_switched(bool on, bool straight_after_stall) {
  if (std::exchange(relay_, on) == on) return;
  ignited_ = false;
  time_to_cut_ = dark_for_ = watched_dark_for_ = stray_light_for_ = lit_while_open_ = 0s;
  time_to_report_overrun_ = bound::poll;
  line_was_dark_ = sensor_was_dark_ = false;
  spell_ = 0s;
  if (!on) {
    off_since_ = now_;
    door_must_open_ = door_must_open_ && !is_fully_open();
    return;
  }
  judge_lighting(straight_after_stall);
  disarmed();
  require(!faulted_, "rule 7: the lamp was lit during a fault");
  require(now_ - off_since_ >= cabinet_.rules.min_off, "the lamp was lit again before min_off was over");
  require(given_.relay < cabinet_.rules.max_on + bound::past_max_on, "rule 1: the lamp was lit again after max_on");
  if (std::exchange(given_.was_lit, true) && has_detector()) note_interruption();
  given_.paused = plainly_lit_for_ = {};
  given_.done_may_last.reset();
}

void Referee::lamp_gives(Irradiance irradiance) {
  const bool was_lit = is_lit();
  irradiance_ = irradiance;
  if (is_lit() != was_lit && dark_for_ > 0s) note_interruption();
  if (!is_lit() && was_lit) note_interruption();
  note_what_is_shown();
}

void Referee::note_what_is_shown() {
  const bool works = !blind_ || may_see_;
  line_was_dark_ = line_was_dark_ || (!relay_ && !line_shows_light() && (works || cabinet_.has_sensor));
  sensor_was_dark_ = sensor_was_dark_ || (!relay_ && !sensor_shows_light() && works);
  lit_since_request_ = lit_since_request_ && shows_light() && !blind_;
  // A detector that fails, or reads far too high, is not believed again until it has been seen dark.
  const bool is_plain = !blind_ && !(lies_.sensor > irradiance_ && !lies_.is_burst);
  is_believed_ = is_plain && (is_believed_ || (!relay_ && !shows_light() && !permitted_));
  if (shows_light()) return;
  stray_light_for_ = plainly_lit_for_ = 0s;
  alarmed_ = known_lit_ = false;
}

void Referee::set_lies(const Lies& lies) {
  const auto before = std::exchange(lies_, lies);
  if (before == lies) return;
  if (lies.offset != before.offset || lies.drifts != before.drifts) offset_was_shown_ = false;
  const auto shown = std::exchange(given_.false_light, {});
  given_.past_lies = {given_.past_lies.time + shown.time, given_.past_lies.dose + shown.dose};
  given_.was_lied_to = given_.was_lied_to || (given_.was_lit && (before.sensor || before.offset > Irradiance{}));
  // One detector may have seen what the other now hides, and the other way round.
  if (cabinet_.has_sense && cabinet_.has_sensor) stray_light_for_ = plainly_lit_for_ = 0s;
  // A line that goes dark is believed, unless the sensor can still gainsay it.
  if (cabinet_.has_sense && before.line_shows_light(irradiance_) && !line_shows_light()) alarmed_ = known_lit_ = false;
  note_interruption();
  note_what_is_shown();
}

void Referee::set_stall(Stall stall) {
  if (safety_thread_runs() && stalled_for_ == 0s) barred_before_stall_ = what_bars_lighting();
  if (std::exchange(stall_, stall) != stall) note_interruption();
}

void Referee::set_blind(bool blind, bool may_see) {
  // A read takes no time here, so a detector may have seen the lamp light in the very instant before it failed.
  if (relay_ && is_lit() && is_watched()) seen_dark_ = false;
  may_see_ = may_see;
  if (std::exchange(blind_, blind) != blind) note_interruption();
  offset_was_shown_ = offset_was_shown_ && !blind;
  given_.sensor_failed = given_.sensor_failed || blind;
  if (blind) given_.past_lies.time += std::exchange(given_.false_light.time, 0s);
  note_what_is_shown();
}

void Referee::set_relay_failing(bool failing) {
  if (std::exchange(relay_failing_, failing) && !failing) time_to_cut_ = bound::poll;
}

void Referee::restarted(Instant boot, bool state_is_lost) {
  Referee next{cabinet_, boot};
  next.faulted_ = faulted_ || state_is_lost;
  next.unfinished_ = unfinished_ && !state_is_lost;
  next.seen_dark_ = seen_dark_ || state_is_lost;
  next.alarmed_ = alarmed_ && !state_is_lost;
  next.known_lit_ = known_lit_ && !state_is_lost;
  next.channels_have_failed_ = channels_have_failed_ && !state_is_lost;
  next.door_must_open_ = door_must_open_;
  next.irradiance_ = irradiance_;
  next.lies_ = lies_;
  next.owed_ = owed_;
  next.breach_ = breach_;
  *this = next;
}

void Referee::hear(const Claim& claim) {
  cycle_began(claim.cycle);
  if (safety_thread_runs()) forget_stall();
  require(!faulted_ || claim.phase == Phase::fault,
          "rule 7: a fault went without `ack`, or with its cause still there");
  if (fault_is_owed_in_ && (*fault_is_owed_in_ <= 0s || claim.phase == Phase::fault)) {
    require(claim.phase == Phase::fault,
            "rule 9 or 10: a guard that latches, or a door whose channels differ, is no fault");
    fault_is_owed_in_.reset();
  }
  faulted_ = faulted_ || claim.phase == Phase::fault;
  require(claim.phase != Phase::done || claim.outcome == Outcome::completed, "rule 6: done, but not completed");
  require(claim.outcome != Outcome::completed || claim.cycle != 0, "rule 6: a cycle from before a restart completed");
  const bool is_under_way = claim.cycle != 0 && !claim.outcome;
  if (claim.cycle != 0 && !given_.ended)
    owed_ = {std::max(owed_.time, claim.set_dose ? 0s : claim.set),
             std::max(owed_.dose, claim.set_dose.value_or(Dose{}))};
  if (claim.outcome == Outcome::completed) cycle_completed(claim.cycle, claim.exposed, claim.dose);
  require(!unfinished_ || is_under_way || (claim.shows_unfinished && claim.phase != Phase::done),
          "rule 15: NOT FINISHED went before the load had what was asked for it");
  judge_lamp(claim);
  if (claim.cycle != 0) judge_cycle(claim);
  if (faulted_ || !claim.armed || claim.phase == Phase::starting || claim.phase == Phase::running) disarmed();
  require(!claim.armed || armed_for_ || arming_may_show_for_ > 0s, "rule 13: the cabinet is armed when it may not be");
  arming_is_new_ = false;
}

void Referee::judge_lamp(const Claim& claim) {
  if (!relay_) {
    require(claim.lamp || (!known_lit_ && (!has_detector() || stray_light_for_ <= bound::stray_light_unnoticed)),
            "rule 7: the chamber is lit, and said to be dark");
    known_lit_ = known_lit_ || (claim.lamp && stray_light_for_ > 0s && claim.phase != Phase::fault) || alarmed_;
    alarmed_ =
        alarmed_ || (has_detector() && stray_light_for_ > bound::stray_light_unnoticed + bound::stray_light_unlatched &&
                     now_ - off_since_ > cabinet_.rules.afterglow + bound::afterglow_unlatched);
    require(!alarmed_ || claim.phase == Phase::fault, "rule 7: light with the relay off is no fault");
    require(!std::exchange(overrun_is_owed_, false) || claim.overruns > overruns_,
            "rule 3: the relay was on with the door open, and that was not reported");
    overruns_ = claim.overruns;
    return;
  }
  require(claim.lamp, "the lamp is on, and said to be off");
  require(claim.outcome != Outcome::completed, "rule 6: a cycle completed with its relay on");
  require(time_to_report_overrun_ >= 0s || claim.overruns > overruns_,
          "rule 3: the relay is still on with the door open, and that is not reported");
  const bool cannot_be_cut = claim.phase == Phase::fault && (relay_failing_ || time_to_cut_ > 0s);
  if (cannot_be_cut) return;
  require(claim.phase == Phase::running, "rule 1: the lamp is on outside `running`");
  require(permitted_ || (open_.any() && time_to_cut_ > 0s), "rule 1: the lamp stayed on when it had to go off");
  const auto still_needed = std::max<Duration>(claim.set - most_exposure(claim), 0s);
  const bool can_finish = !claim.set_dose && given_.relay + still_needed <= cabinet_.rules.max_on + bound::past_max_on;
  require(given_.relay <= cabinet_.rules.max_on || can_finish, "rule 1: the relay stayed on past max_on");
}

Duration Referee::most_exposure(const Claim& claim) const {
  const auto ignition = std::max<Duration>(claim.set_dose ? 0s : claim.set / 100, bound::least_ignition);
  return given_.light + std::min(given_.ignition, ignition) + given_.brief_darkness +
         (claim.light_was_seen ? 0s : given_.unseen) + given_.past_lies.time +
         (claim.outcome == Outcome::completed ? 0s : given_.false_light.time);
}

void Referee::judge_cycle(const Claim& claim) {
  const bool ended_on_its_dose = claim.set_dose && claim.outcome == Outcome::completed;
  constexpr Duration rounding = 1us;
  const auto most_dose =
      given_.dose + given_.past_lies.dose + (claim.outcome == Outcome::completed ? Dose{} : given_.false_light.dose) +
      given_.peak * (given_.brief_darkness + (ended_on_its_dose ? bound::sensor_darkness : rounding));

  require(claim.exposed <= given_.relay, "rule 6: more exposure is claimed than the relay gave");
  require(claim.exposed <= most_exposure(claim), "rule 6: exposure is claimed that was not given");
  require(claim.dose <= most_dose, "rule 6: dose is claimed that was not given");
  require(!claim.light_was_seen || has_detector(), "rule 6: light is claimed as evidence, with nothing to see it");
  require(relay_ || claim.relay_time >= given_.relay, "rule 1: relay time went uncounted");
  require(claim.set_dose || given_.watched_light <= claim.set + given_.may_miss,
          "rule 1: the lamp shone past the deadline");
  const bool awaits_darkness = claim.phase == Phase::running && !relay_;
  if (awaits_darkness) end_permission();
  require(claim.outcome || awaits_darkness || given_.paused <= cabinet_.rules.max_pause,
          "rule 6: a cycle outlasted max_pause");
  require(claim.phase != Phase::done || given_.done_may_last.value_or(1s) > 0s,
          "rule 6: done vouches for another load");

  if (claim.outcome == Outcome::completed) judge_completion(claim);
  if (!claim.outcome || std::exchange(given_.ended, true)) return;
  end_permission();
  if (!arming_is_new_) disarmed();
}

void Referee::judge_completion(const Claim& claim) {
  require(claim.set_dose ? claim.dose >= *claim.set_dose : claim.exposed >= claim.set,
          "rule 6: a short cycle passed for a whole one");
  require(claim.light_was_seen || !cabinet_.requires_light, "rule 6: a cycle completed unseen, despite require_light");
  const bool did_without_sensor =
      given_.sensor_failed && !claim.set_dose && (cabinet_.has_sense || !claim.light_was_seen);
  require((!cabinet_.has_sense || line_was_dark_) && (!cabinet_.has_sensor || sensor_was_dark_ || did_without_sensor),
          "rule 14: a cycle completed before its detector was seen dark again");
}

void Referee::require(bool holds, std::string_view rule) {
  if (!holds && breach_.empty()) breach_ = rule;
}

}  // namespace sterild::test
