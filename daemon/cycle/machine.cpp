#include "daemon/cycle/machine.hpp"

#include <algorithm>

namespace sterild::cycle {
namespace {

using Verdict = std::optional<Refusal>;
constexpr Verdict accepted = std::nullopt;

// When the lamp has given the set time. A start longer than max_on is refused, so this is within max_on too.
Instant completes_at(const State& state) {
  if (state.phase != Phase::running || !state.run->lit_since) return never;
  return *state.run->lit_since + (state.run->set - state.run->banked);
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
    if (now_ >= completes_at(state_)) end(Outcome::completed);
    if (now_ >= expires_at(rules_, state_)) end(Outcome::expired);
  }

  Verdict operator()(Query /*unused*/) const { return accepted; }

  Verdict operator()(Start start) {
    if (start.set < shortest_cycle) return Refusal::too_short;
    if (start.set > rules_.max_on) return Refusal::too_long;
    if (was_under_way_) return Refusal::busy;
    if (const auto refusal = bars_lighting()) return refusal;
    state_.run = Run{.number = ++state_.runs_started, .set = start.set};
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
    } else if (state_.phase == Phase::starting && state_.run->banked == 0s) {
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
      if (state_.phase == Phase::running) state_.run->lit_since = now_;
    } else {
      state_.lamp = false;
      state_.off_since = now_;
    }
    return (*this)(CauseSeen{Fault::relay, !write.succeeded});
  }

  Verdict operator()(CauseSeen seen) {
    state_.causes.set(seen.fault, seen.present);
    if (!seen.present) return accepted;
    // A cycle is not complete until its lamp is out.
    if (state_.under_way() || (state_.phase == Phase::done && state_.lamp)) end(Outcome::fault);
    state_.latched.set(seen.fault, true);
    state_.phase = Phase::fault;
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
    state_.run->banked = state_.run->exposed(now_);
    state_.run->lit_since.reset();
  }

  void pause(Reason reason) {
    bank_exposure();
    if (!state_.run->paused_since) state_.run->paused_since = now_;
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
  return state.phase == Phase::starting && !state.lamp ? state.off_since + rules.min_off : never;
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
          std::min({completes_at(state), expires_at(rules, state), lights_at(rules, state), resumes_at(rules, state)}),
  };
}

}  // namespace sterild::cycle
