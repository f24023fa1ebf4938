#include "daemon/cycle/machine.hpp"

#include <algorithm>
#include <utility>

namespace sterild::cycle {
namespace {

using Verdict = std::optional<Refusal>;
constexpr Verdict accepted = std::nullopt;

// The least is the time that a sensor may take to notice a lamp that struck at once.
Duration most_strike_credit(Duration set) { return std::max<Duration>(set / 100, 200ms); }

bool is_lit(const State& state) { return state.phase == Phase::running && state.run->lit_since; }

// Never while it is dark: a cycle completes only in light. A dose is foreseen only as far as its reading reaches.
Instant completes_at(const State& state) {
  if (!is_lit(state) || state.run->dark_since) return never;
  const auto& run = *state.run;
  if (!run.set_dose) return *run.lit_since + (run.set - run.banked);
  if (!run.reading) return never;
  const auto time = time_for(*run.set_dose - run.dose, run.reading->confirmed, forecast_time);
  const auto earliest = *run.lit_since + (shortest_cycle - run.banked);
  return time < forecast_time ? std::max(run.reading->at + time, earliest) : never;
}

// Darkness and dose can both keep the relay on for longer than was set.
Instant reaches_max_on_at(const Rules& rules, const State& state) {
  return is_lit(state) ? state.on_since + (rules.max_on - state.run->relay_time) : never;
}

Instant too_dark_at(const Rules& rules, const State& state) {
  if (!is_lit(state) || !state.run->dark_since) return never;
  return *state.run->dark_since + (state.run->struck ? light_fault_time : rules.strike_time);
}

Instant stuck_at(const Rules& rules, const State& state) {
  if (state.lamp || state.light != Light::lit || state.causes.has(Fault::stuck)) return never;
  return std::max(state.off_since + rules.afterglow, state.light_since + light_fault_time);
}

Instant resumes_at(const Rules& rules, const State& state) {
  const bool opted_in = rules.on_close == OnClose::resume && state.phase == Phase::paused &&
                        state.run->reason == Reason::door && state.door == Door::closed;
  return opted_in ? state.door_since + door_settle_time : never;
}

class Transition {
 public:
  // What is due ends before the event is looked at, so that no event acts on a cycle whose time is up.
  Transition(const Rules& rules, State& state, Instant now)
      : rules_{rules}, state_{state}, now_{now}, was_under_way_{state.under_way()} {
    if (const auto limit = reaches_max_on_at(rules_, state_); now_ >= limit && limit < completes_at(state_))
      end(Outcome::expired, Reason::max_on);
    if (now_ >= completes_at(state_)) complete();
    if (now_ >= too_dark_at(rules_, state_)) latch(Fault::dark);
    if (now_ >= stuck_at(rules_, state_)) (*this)(CauseSeen{Fault::stuck, true});
    if (now_ >= expires_at(rules_, state_)) end(Outcome::expired);
  }

  Verdict operator()(Query /*unused*/) const { return accepted; }

  Verdict operator()(Start start) {
    if (start.dose) start.set = rules_.max_on;
    if (start.set < shortest_cycle) return Refusal::too_short;
    if (start.set > rules_.max_on) return Refusal::too_long;
    if (was_under_way_) return Refusal::busy;
    if (const auto refusal = bars_lighting()) return refusal;
    state_.run = Run{.number = ++state_.runs_started, .set = start.set, .set_dose = start.dose, .held = start.held};
    state_.phase = Phase::starting;
    return accepted;
  }

  Verdict operator()(Pause /*unused*/) {
    if (!state_.under_way()) return Refusal::not_running;
    pause(Reason::user);
    return accepted;
  }

  Verdict operator()(Resume /*unused*/) {
    if (state_.phase != Phase::paused) return state_.phase == Phase::fault ? Refusal::faulted : Refusal::not_paused;
    if (const auto refusal = bars_lighting()) return refusal;
    resume();
    return accepted;
  }

  Verdict operator()(Stop /*unused*/) {
    if (state_.under_way()) end(Outcome::stopped, Reason::user);
    return accepted;
  }

  // Acknowledging a fault leaves its unfinished cycle on show; that takes an ack of its own.
  Verdict operator()(Ack /*unused*/) {
    if (was_under_way_) return accepted;
    if (state_.causes.any()) return Refusal::cause_remains;
    if (state_.phase != Phase::fault) state_.run.reset();
    state_.latched = {};
    state_.phase = Phase::idle;
    return accepted;
  }

  Verdict operator()(Shutdown /*unused*/) {
    if (state_.under_way()) end(Outcome::interrupted);
    state_.shutting_down = true;
    return accepted;
  }

  Verdict operator()(DoorSeen seen) {
    if (seen.door == state_.door) return accepted;
    state_.door = seen.door;
    state_.door_since = now_;
    if (seen.door != Door::open) return accepted;

    if (state_.phase == Phase::done) {
      state_.phase = Phase::idle;  // the load may change now, and "done" must not vouch for the next one
    } else if (state_.phase == Phase::starting && state_.run->lightings == 0) {
      end(Outcome::stopped, Reason::door);
    } else if (state_.phase == Phase::starting || state_.phase == Phase::running) {
      pause(Reason::door);
    }
    return accepted;
  }

  Verdict operator()(RelayWritten write) {
    if (!write.succeeded) {
      state_.lamp = true;  // the relay may be in either position
    } else if (write.on) {
      state_.lamp = true;
      state_.on_since = now_;
      if (state_.phase == Phase::running) begin_exposure();
    } else {
      state_.lamp = false;
      state_.off_since = now_;
    }
    return (*this)(CauseSeen{Fault::relay, !write.succeeded});
  }

  Verdict operator()(CauseSeen seen) {
    state_.causes.set(seen.fault, seen.present);
    if (seen.present) latch(seen.fault);
    return accepted;
  }

  Verdict operator()(LightSeen seen) {
    if (seen.light == state_.light) return accepted;
    state_.light = seen.light;
    state_.light_since = now_;
    if (seen.light == Light::dark) state_.causes.set(Fault::stuck, false);
    if (!is_lit(state_)) return accepted;

    auto& run = *state_.run;
    if (seen.light == Light::dark && !run.dark_since) run.dark_since = std::clamp(seen.since, *run.lit_since, now_);
    if (seen.light == Light::lit) end_darkness();  // which a sensor's failing does not
    return accepted;
  }

  // Only the time between two good readings gives dose, and at the lower of the two.
  Verdict operator()(IrradianceSeen seen) {
    if (!is_lit(state_) || seen.at < state_.on_since) return accepted;
    auto& run = *state_.run;
    const auto before = std::exchange(run.reading, std::nullopt);
    if (!seen.irradiance || run.dark_since) return accepted;
    run.reading = {.irradiance = *seen.irradiance, .at = seen.at};
    if (before && seen.at > before->at && seen.at - before->at <= reading_lifetime) {
      run.reading->confirmed = std::min(*seen.irradiance, before->irradiance);
      run.dose = run.dose + run.reading->confirmed * (seen.at - before->at);
    }
    return accepted;
  }

  Verdict operator()(RecordSettled settled) {
    if (!state_.under_way() || state_.run->number != settled.run || !std::exchange(state_.run->held, false))
      return accepted;
    if (!settled.may_light) end(Outcome::stopped, Reason::records);
    return accepted;
  }

  Verdict operator()(const Restore& restore) {
    if (state_.runs_started == 0 && restore.unfinished && restore.unfinished->outcome) state_.run = restore.unfinished;
    for (unsigned fault = 0; fault < fault_count; ++fault) {
      if (restore.latched.has(static_cast<Fault>(fault))) latch(static_cast<Fault>(fault));
    }
    return accepted;
  }

  Verdict operator()(Tick /*unused*/) {
    if (now_ >= resumes_at(rules_, state_)) resume();
    if (now_ >= lights_at(rules_, state_)) {
      state_.phase = Phase::running;
      state_.run->paused_since.reset();
    }
    return accepted;
  }

 private:
  [[nodiscard]] Verdict bars_lighting() const {
    if (state_.shutting_down) return Refusal::shutting_down;
    if (state_.phase == Phase::fault) return Refusal::faulted;
    if (state_.door == Door::open) return Refusal::door_open;
    return accepted;
  }

  // Exposure runs from after the "on" write to before the "off" write, so it is never more than the relay gave.
  void bank_exposure() {
    auto& run = *state_.run;
    run.banked = run.exposed(now_);
    if (run.lit_since) {
      run.relay_time += now_ - state_.on_since;
      run.left_dark = run.dark_since.has_value();
    }
    run.lit_since.reset();
    run.dark_since.reset();
    run.reading.reset();
  }

  void begin_exposure() {
    auto& run = *state_.run;
    run.lit_since = now_;
    run.struck = state_.light == Light::lit;
    if (state_.light == Light::dark || (state_.light == Light::unknown && run.left_dark)) run.dark_since = now_;
    ++run.lightings;
  }

  // The wait for a lamp to strike counts, up to a small share of the cycle. Later darkness does not, unless it is
  // flicker.
  void end_darkness() {
    auto& run = *state_.run;
    const auto darkness = now_ - std::exchange(run.dark_since, std::nullopt).value_or(now_);
    if (!std::exchange(run.struck, true)) {
      const auto credit = std::min(darkness, most_strike_credit(run.set) - run.strike_credit);
      run.strike_credit += credit;
      *run.lit_since += darkness - credit;
    } else if (darkness >= flicker_time) {
      *run.lit_since += darkness;
    }
  }

  void complete() {
    if (auto& run = *state_.run; run.set_dose) run.dose = std::max(run.dose, *run.set_dose);
    end(Outcome::completed);
  }

  void latch(Fault fault) {
    // A cycle is not complete until its lamp is out.
    if (state_.under_way() || (state_.phase == Phase::done && state_.lamp)) end(Outcome::fault);
    state_.latched.set(fault, true);
    state_.phase = Phase::fault;
  }

  void pause(Reason reason) {
    bank_exposure();
    if (!state_.run->paused_since) {
      state_.run->paused_since = now_;
      ++state_.run->pauses;
    }
    state_.run->reason = reason;
    state_.phase = Phase::paused;
  }

  void resume() {
    state_.run->reason.reset();
    state_.phase = Phase::starting;
  }

  void end(Outcome outcome, std::optional<Reason> reason = std::nullopt) {
    bank_exposure();
    state_.run->outcome = outcome;
    state_.run->reason = reason;
    state_.phase = outcome == Outcome::completed ? Phase::done : Phase::idle;
  }

  const Rules& rules_;
  State& state_;
  Instant now_;
  bool was_under_way_;  // a cycle that ends in this step must be seen to end before anything replaces it
};

}  // namespace

Instant expires_at(const Rules& rules, const State& state) {
  if (!state.under_way() || !state.run->paused_since) return never;
  return *state.run->paused_since + rules.max_pause;
}

Instant lights_at(const Rules& rules, const State& state) {
  return state.phase == Phase::starting && !state.lamp && !state.run->held ? state.off_since + rules.min_off : never;
}

State initial_state(Door door, Instant now) { return {.off_since = now, .door = door, .door_since = now}; }

Step step(const Rules& rules, const State& state, const Event& event, Instant now) {
  Step result{state};
  result.refusal = std::visit(Transition{rules, result.state, now}, event);
  return result;
}

Effects effects(const Rules& rules, const State& state) {
  return {
      .lamp = state.phase == Phase::running,
      .tick_at =
          std::min({completes_at(state), expires_at(rules, state), lights_at(rules, state), resumes_at(rules, state),
                    reaches_max_on_at(rules, state), too_dark_at(rules, state), stuck_at(rules, state)}),
  };
}

}  // namespace sterild::cycle
