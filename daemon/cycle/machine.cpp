#include "daemon/cycle/machine.hpp"

#include <algorithm>
#include <utility>

#include "daemon/cycle/light_judge.hpp"

namespace sterild::cycle {
namespace {

using Verdict = std::optional<Refusal>;
constexpr Verdict accepted = std::nullopt;

class Transition {
 public:
  Transition(const Rules& rules, State& state) : rules_{rules}, state_{state}, light_{rules, state} {}

  Verdict operator()(Query /*unused*/) const { return accepted; }

  Verdict operator()(Start start) {
    if (start.dose) start.set = start.max_duration.value_or(rules_.max_on);
    if (start.set < shortest_cycle) return Refusal::too_short;
    if (std::max(start.set, start.min_duration.value_or(0s)) > rules_.max_on) return Refusal::too_long;
    if (state_.under_way()) return Refusal::busy;
    if (const auto refusal = bars_request(start.fresh, start.is_remote)) return refusal;
    if (start.follows && !may_follow(*start.follows)) return Refusal::series_ended;
    if (earliest_lighting(rules_, state_, state_.now) > start.light_by) return Refusal::too_late;
    state_.run = Run{.number = ++state_.runs_started,
                     .set = start.set,
                     .set_dose = start.dose,
                     .min_duration = std::max(start.min_duration.value_or(0s), shortest_cycle),
                     .wait = {.asked_at = state_.now, .held = start.held, .light_by = start.light_by},
                     .dose_is_known = start.scale.is_known,
                     .purpose = start.purpose};
    light_.begin_cycle(start.lamp_peaks, start.scale);
    ++state_.notice;
    state_.phase = Phase::starting;
    return accepted;
  }

  Verdict operator()(Arm arm) {
    if (rules_.remote_start == RemoteStart::never) return Refusal::remote_start_is_off;
    if (rules_.remote_start == RemoteStart::always) return Refusal::arming_is_not_needed;
    if (state_.under_way() && state_.phase != Phase::paused) return Refusal::busy;
    if (const auto refusal = bars_request(arm.fresh, false)) return refusal;
    state_.arming = {state_.now + rules_.arm_for};
    return accepted;
  }

  Verdict operator()(Disarm /*unused*/) const { return accepted; }

  Verdict operator()(Pause /*unused*/) {
    if (!state_.under_way()) {
      end_series();
      return Refusal::not_running;
    }
    state_.is_ending() ? end_series() : pause(Reason::user);
    return accepted;
  }

  Verdict operator()(Resume request) {
    if (state_.phase != Phase::paused) return state_.phase == Phase::fault ? Refusal::faulted : Refusal::not_paused;
    if (const auto refusal = bars_request(request.fresh, request.is_remote)) return refusal;
    resume();
    return accepted;
  }

  Verdict operator()(Stop /*unused*/) {
    state_.under_way() ? end(Outcome::stopped, Reason::user) : end_series();
    return accepted;
  }

  // Acknowledging a fault leaves its unfinished cycle on show; that takes an ack of its own.
  Verdict operator()(const Ack& ack) {
    if (state_.under_way()) return accepted;
    if (ack.shown && ack.shown->under_way) return state_.phase == Phase::fault ? Refusal::stale : accepted;
    // Light is let pass as afterglow only if this daemon has lit the lamp, and nothing else is wrong.
    const bool light_is_unexplained =
        state_.stray_light && (state_.latches.faults.any() || state_.relay.lightings == 0);
    if (state_.latches.causes.any() || light_is_unexplained) return Refusal::cause_remains;
    if (!ack.fresh || (ack.shown && ack.shown->notice != state_.notice)) return Refusal::stale;
    if (state_.phase == Phase::fault || state_.run || state_.unfinished) ++state_.notice;
    if (state_.phase != Phase::fault) state_.run = state_.unfinished = std::nullopt;
    state_.latches = {};
    state_.phase = Phase::idle;
    return accepted;
  }

  Verdict operator()(Shutdown /*unused*/) {
    if (state_.under_way()) end(Outcome::interrupted);
    if (state_.overruns.goes_on && !state_.shutting_down)
      state_.overruns = {state_.overruns.count + 1, state_.lit_while_open, true};
    state_.shutting_down = true;
    return accepted;
  }

  Verdict operator()(const Look& look) {
    state_.now = look.read_by;
    const auto& contacts = look.contacts;
    count_overrun(contacts);
    if (state_.is_lit() && was_first_lit_after(contacts.opening)) end(Outcome::stopped, blame(contacts.unsafe));
    if (state_.is_lit()) light_.watch(look);
    if (look.sense && light_.see_sense_line(look)) (*this)(CauseSeen{Fault::stuck});
    if (state_.is_lit() && light_.has_whole_exposure()) begin_ending();
    if (look.follows_stall && state_.is_ending()) state_.run->ending->since = state_.now;
    if (look.follows_stall && !state_.is_lit()) state_.contacts.distrust(state_.now);
    state_.arming.follow(state_.now, look.follows_stall || contacts.unsafe.any());
    see_contacts(contacts);
    // A `stop` may have waited in the socket through the stall, too.
    if (look.follows_stall && state_.phase == Phase::starting) cancel_lighting(Reason::stall);
    judge_deadlines();
    return accepted;
  }

  Verdict operator()(SwitchOn /*unused*/) {
    if (state_.now < lights_at(rules_, state_)) return accepted;
    state_.phase = Phase::running;
    state_.run->paused_since.reset();
    return accepted;
  }

  // Relay time runs from before the "on" write to after the "off" write, and exposure only between the two.
  Verdict operator()(RelayWritten write) {
    state_.now = write.by;
    if (write.on || !write.succeeded) {
      state_.relay.switch_on(write.from);
    } else if (state_.relay) {
      note_relay_off();
    }
    if (write.on && write.succeeded && state_.phase == Phase::running) begin_lighting();
    return (*this)(CauseSeen{Fault::relay, !write.succeeded});
  }

  Verdict operator()(CauseSeen seen) {
    if (state_.latches.see_cause(seen.fault, seen.present)) ++state_.notice;
    if (seen.present) latch(seen.fault);
    return accepted;
  }

  Verdict operator()(const LightSeen& seen) {
    if (light_.see_sensor(seen)) (*this)(CauseSeen{Fault::stuck});
    return accepted;
  }

  Verdict operator()(LightEstimated estimate) {
    light_.see_estimate(estimate);
    return accepted;
  }

  Verdict operator()(WarningGiven /*unused*/) {
    if (state_.phase == Phase::starting) state_.run->wait.warned_at = state_.now;
    return accepted;
  }

  Verdict operator()(RecordSettled settled) {
    if (!state_.under_way() || state_.run->number != settled.run || !std::exchange(state_.run->wait.held, false))
      return accepted;
    if (!settled.may_light) end(Outcome::stopped, Reason::records);
    return accepted;
  }

  Verdict operator()(const Restore& restore) {
    state_.unfinished = restore.unfinished;
    if (state_.unfinished && !state_.unfinished->outcome) state_.unfinished->outcome = Outcome::interrupted;
    const auto faulty_now = state_.latches.guards;
    state_.latches.see_guards(restore.latched_guards);
    state_.latches.see_guards(faulty_now);
    const bool may_have_been_lit = restore.door_must_open || restore.was_under_way;
    state_.contacts.door_must_open = rules_.contacts.open_between_cycles && may_have_been_lit;
    if (restore.was_under_way) state_.relay.opened_at = state_.relay.off_since;
    for (const auto& kind : fault_table) {
      if (!restore.latched.has(kind.fault)) continue;
      latch(kind.fault);
      if (kind.clearing == Clearing::both_open && state_.contacts.fitted.has(Contact::second_channel))
        state_.latches.causes.set(kind.fault, true);
      if (kind.clearing != Clearing::seen_dark || rules_.witness == Witness::none) continue;
      state_.latches.causes.set(kind.fault, true);
      state_.stray_light.see(state_.now);
    }
    if (restore.stray_light != StrayLight::none && rules_.witness != Witness::none) state_.stray_light.see(state_.now);
    if (restore.stray_light == StrayLight::seen_by_sensor_alone && rules_.has_sensor())
      state_.stray_light.kind = restore.stray_light;
    for (auto& sensor : state_.sensors.each()) {
      sensor.last_seen_dark = restore.last_seen_dark;
      sensor.last_seen_lit = static_cast<bool>(state_.stray_light);
    }
    return accepted;
  }

 private:
  [[nodiscard]] bool may_follow(std::uint32_t number) const {
    const auto& run = state_.run;
    return run && run->number == number && run->outcome == Outcome::completed && run->may_be_followed &&
           !run->was_opened;
  }

  // A stall just before the relay's write can let a contact become unsafe first. The start was still waiting then, so
  // it is cancelled.
  [[nodiscard]] bool was_first_lit_after(const std::optional<Opening>& opening) const {
    const auto& exposure = state_.run->exposure;
    const bool has_just_lit = state_.run->lightings == 1 && exposure.banked + exposure.lighting->pending == 0s;
    return has_just_lit && opening && opening->from < exposure.lighting->watched_to;
  }

  [[nodiscard]] Verdict bars_lighting(bool fresh) const {
    if (state_.shutting_down) return Refusal::shutting_down;
    if (state_.phase == Phase::fault) return Refusal::faulted;
    if (state_.contacts.door() == Door::open) return Refusal::door_open;
    if (state_.contacts.barring_light().any()) return Refusal::guard_unsafe;
    if (rules_.require_light && light_.is_blind()) return Refusal::no_light_detector;
    return fresh ? accepted : Refusal::stale;
  }

  // Arming is asked for last, so that nobody is sent to arm a cabinet that would refuse all the same.
  [[nodiscard]] Verdict bars_request(bool fresh, bool is_remote) const {
    if (is_remote && rules_.remote_start == RemoteStart::never) return Refusal::remote_start_is_off;
    if (const auto refusal = bars_lighting(fresh)) return refusal;
    if (!state_.under_way() && state_.contacts.door_must_open) return Refusal::door_not_opened;
    if (is_remote && rules_.remote_start == RemoteStart::armed && !state_.arming) return Refusal::not_armed;
    return accepted;
  }

  void see_contacts(const ContactReadings& readings) {
    // Channels that agree only now, as after a stall, are not known to have agreed in time.
    if (state_.now >= channels_fail_at(rules_, state_)) (*this)(CauseSeen{Fault::channels});
    const auto tripped = state_.contacts.take(rules_.contacts, readings, state_.now);
    if (state_.relay) state_.contacts.door_must_open = rules_.contacts.open_between_cycles;
    if (state_.contacts.is_seen_open(readings)) state_.latches.causes.set(Fault::channels, false);
    see_faulty_guards((readings.unsafe & rules_.contacts.latching) | (readings.unreadable - door_channels));
    if (!tripped.any()) return;

    if (state_.is_ending() || !state_.under_way()) {
      // The load may change now, and "done" must not vouch for the next one.
      if (state_.run) state_.run->was_opened = true;
      if (state_.phase == Phase::done) state_.phase = Phase::idle;
    } else if (state_.phase == Phase::starting) {
      cancel_lighting(blame(tripped));
    } else if (state_.phase == Phase::running) {
      pause(blame(tripped));
    } else if (may_resume_by_itself(rules_, state_)) {
      state_.run->reason = blame(tripped);  // once a guard has tripped, only a person resumes the cycle
    }
  }

  void see_faulty_guards(Contacts guards) {
    if (state_.latches.see_guards(guards)) ++state_.notice;
    if (guards.any() && state_.under_way()) blame(guards);
    (*this)(CauseSeen{Fault::guard, guards.any()});
  }

  // Notes a guard among the contacts in the cycle's record. The door is blamed only if there is none.
  Reason blame(Contacts tripped) {
    const auto guard = (tripped - door_channels).first();
    if (!guard) return Reason::door;
    state_.run->guard = guard;
    ++state_.run->guard_trips;
    return Reason::guard;
  }

  void cancel_lighting(Reason reason) { state_.run->lightings == 0 ? end(Outcome::stopped, reason) : pause(reason); }

  void count_overrun(const ContactReadings& readings) {
    if (const auto& opening = readings.opening) {
      const auto on_until = state_.relay ? state_.now : state_.relay.off_since;
      const auto overlap = std::min(opening->until, on_until) - std::max(opening->from, state_.relay.on_since);
      state_.lit_while_open += std::max<Duration>(overlap, 0s);
    }
    const bool goes_on = state_.relay && readings.unsafe.any();
    const auto time = goes_on ? state_.lit_while_open : std::exchange(state_.lit_while_open, 0s);
    // A relay that can't be cut is reported at once as well as at the end, since a power cut may come first.
    const bool is_due = !goes_on || (state_.latches.causes.has(Fault::relay) && !state_.overruns.goes_on);
    if (is_due && time > longest_cut_time) state_.overruns = {state_.overruns.count + 1, time, goes_on};
  }

  void judge_deadlines() {
    const auto now = state_.now;
    if (now >= too_dark_at(rules_, state_)) (*this)(CauseSeen{Fault::dark});
    if (now >= stuck_at(rules_, state_) && light_.is_blind_to_stray_light()) (*this)(CauseSeen{Fault::stuck});
    if (state_.is_ending()) judge_ending(now >= gives_up_at(rules_, state_));
    if (now >= lights_at(rules_, state_) && light_.lacks_zero()) cancel_lighting(Reason::detector);
    if (now >= warning_lapses_at(rules_, state_)) cancel_lighting(Reason::warning);
    if (now >= reaches_max_on_at(rules_, state_))
      end(Outcome::expired,
          longest_relay_time(rules_, *state_.run) < rules_.max_on ? Reason::max_duration : Reason::max_on);
    if (now >= expires_at(rules_, state_)) end(Outcome::expired);
    if (state_.phase == Phase::starting && now > state_.run->wait.light_by) end(Outcome::expired, Reason::schedule);
    if (now >= resumes_at(rules_, state_) && !bars_lighting(true)) resume();
  }

  void begin_lighting() {
    light_.begin_exposure();
    ++state_.run->lightings;
    ++state_.relay.lightings;
  }

  void note_relay_off() {
    if (state_.run) state_.run->relay_time += state_.relay.on_for(state_.now);
    state_.relay.switch_off(state_.now);
    light_.note_relay_off();
  }

  // The relay opens now. The cycle is whole only once it has, and the detectors have followed.
  void begin_ending() {
    auto& run = *state_.run;
    if (run.purpose == Purpose::self_test) return end(Outcome::expired);
    light_.end_exposure();
    run.dose = std::max(run.dose, run.set_dose.value_or(Dose{}));
    run.ending = {state_.now};
    for (auto& sensor : state_.sensors.each()) sensor.had_failed = sensor.sight.light == Light::unknown;
  }

  void judge_ending(bool is_overdue) {
    if (light_.is_vouched_for(is_overdue)) return end(Outcome::completed);
    if ((is_overdue || light_.zero_has_spoilt_dose()) && !state_.relay) end(Outcome::stopped, Reason::detector);
  }

  void latch(Fault fault) {
    state_.under_way() ? end(Outcome::fault) : end_series();
    if (fault == Fault::stuck) take_back_evidence();
    state_.latches.faults.set(fault, true);
    state_.phase = Phase::fault;
  }

  // Light that never went after a cycle that ended short may have been a frozen detector's all along.
  void take_back_evidence() {
    auto& run = state_.run;
    if (!run || run->outcome == Outcome::completed || !std::exchange(run->awaits_darkness, false)) return;
    light_.settle_evidence();
    if (auto& owed = state_.unfinished; owed && owed->number == run->number) owed = owed_after(owed, *run);
  }

  void pause(Reason reason) {
    light_.end_exposure();
    if (!state_.run->paused_since) {
      state_.run->paused_since = state_.now;
      ++state_.run->pauses;
    }
    state_.run->reason = reason;
    state_.phase = Phase::paused;
  }

  void resume() {
    state_.run->reason.reset();
    state_.run->wait = {.asked_at = state_.now, .held = state_.run->wait.held};
    state_.phase = Phase::starting;
  }

  void end(Outcome outcome, std::optional<Reason> reason = std::nullopt) {
    state_.is_ending() ? light_.settle_evidence() : light_.end_exposure();
    state_.run->outcome = outcome;
    state_.run->reason = reason;
    ++state_.notice;
    if (state_.run->purpose == Purpose::load) settle_load(*state_.run);
    const bool is_done = outcome == Outcome::completed && !state_.unfinished && !state_.run->was_opened;
    state_.phase = is_done ? Phase::done : Phase::idle;
  }

  // The cabinet can't tell whether the load was changed, so it takes each cycle to be for the unfinished one.
  void settle_load(const Run& run) {
    auto& owed = state_.unfinished;
    if (run.outcome != Outcome::completed) {
      owed = owed_after(owed, run);
    } else if (owed && run.exposure.banked >= owed->least_exposure() &&
               (run.dose_is_known ? run.dose : Dose{}) >= owed->set_dose) {
      owed.reset();
    }
  }

  void end_series() {
    if (state_.run) state_.run->may_be_followed = false;
  }

  const Rules& rules_;
  State& state_;
  LightJudge light_;
};

}  // namespace

State initial_state(Contacts fitted, Instant now, std::size_t sensors) {
  return {.now = now,
          .relay = {.on_since = now, .off_since = now},
          .sensors = Sensors{sensors},
          .contacts = {.fitted = fitted, .unsafe = fitted}};
}

std::optional<Refusal> step(const Rules& rules, State& state, const Event& event) {
  const bool was_under_way = state.under_way();
  Verdict verdict;
  verdict = std::visit(Transition{rules, state}, event);  // an event always has a value, so this never throws
  // An arming for a resume must not start another cycle, so the end of a cycle ends it too.
  const bool is_spent = state.phase == Phase::starting || state.under_way() != was_under_way;
  state.arming.follow(state.now,
                      is_spent || asks_for_dark(event) || state.phase == Phase::fault || state.shutting_down);
  return verdict;
}

}  // namespace sterild::cycle
