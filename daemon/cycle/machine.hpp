#pragma once

#include <optional>

#include "daemon/cycle/deadlines.hpp"
#include "daemon/cycle/events.hpp"

// The rules of a cycle: no clock, no line, no allocation, and no effect but on the state that they are given.
namespace sterild::cycle {

enum class Refusal : std::uint8_t {
  busy,
  door_open,
  faulted,
  cause_remains,
  too_short,
  too_long,
  not_running,
  not_paused,
  shutting_down,
  stale,
  series_ended,
  too_late,
  no_light_detector,
  guard_unsafe,
  door_not_opened,
  remote_start_is_off,
  not_armed,
  arming_is_not_needed,
};

// `now` is when the relay was put off. A daemon that has just died may have had the lamp on, so min_off counts from
// `now`. Every contact is unsafe until it has been read.
[[nodiscard]] State initial_state(Contacts fitted, Instant now, std::size_t sensors = 0);

// Returns why a request was refused, if it was.
std::optional<Refusal> step(const Rules& rules, State& state, const Event& event);

[[nodiscard]] constexpr bool wants_relay_on(const State& state) {
  return state.phase == Phase::running && !state.is_ending();
}

}  // namespace sterild::cycle
