#pragma once

#include "daemon/cycle/state.hpp"

// When each step of a cycle falls due, if nothing else happens first. A function gives `never` if its step is not
// ahead.
namespace sterild::cycle {

// The exposure or the dose is reached.
[[nodiscard]] Instant completes_at(const State& state);
// When the relay will have been on for as long as this cycle allows.
[[nodiscard]] Duration longest_relay_time(const Rules& rules, const Run& run);
[[nodiscard]] Instant reaches_max_on_at(const Rules& rules, const State& state);
// A cycle that is ending gives up waiting for its detectors to show darkness.
[[nodiscard]] Instant gives_up_at(const Rules& rules, const State& state);
// Darkness, or stray light, becomes a fault.
[[nodiscard]] Instant too_dark_at(const Rules& rules, const State& state);
[[nodiscard]] Instant stuck_at(const Rules& rules, const State& state);
// A pause runs out.
[[nodiscard]] Instant expires_at(const Rules& rules, const State& state);
// The door's two channels have disagreed for too long.
[[nodiscard]] Instant channels_fail_at(const Rules& rules, const State& state);
// A guard has been safe for its `clear_for`.
[[nodiscard]] Instant clears_at(const Rules& rules, const State& state, Contact guard);
// A door that has closed resumes the cycle.
[[nodiscard]] bool may_resume_by_itself(const Rules& rules, const State& state);
[[nodiscard]] Instant resumes_at(const Rules& rules, const State& state);
// The warning and min_off are both over, for a request made at `asked_at`, or for the one that is waiting.
[[nodiscard]] Instant earliest_lighting(const Rules& rules, const State& state, Instant asked_at);
[[nodiscard]] Instant wait_ends_at(const Rules& rules, const State& state);
// The main thread has failed to give the warning.
[[nodiscard]] Instant warning_lapses_at(const Rules& rules, const State& state);
// A waiting start or resume lights the lamp. It never does while a detector shows light, or is yet to be heard.
[[nodiscard]] Instant lights_at(const Rules& rules, const State& state);

// The earliest of the deadlines above that is still to come.
[[nodiscard]] Instant next_deadline(const Rules& rules, const State& state);

}  // namespace sterild::cycle
