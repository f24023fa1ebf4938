#pragma once

#include <optional>
#include <variant>

#include "daemon/cycle/state.hpp"

// The rules of a cycle, as pure functions: no clock, no line, no allocation.
namespace sterild::cycle {

// What people ask for.
struct Start {
  Duration set{};
  std::optional<Dose> dose;  // instead; it may take up to max_on
  bool held = false;         // until RecordSettled
};
struct Pause {};
struct Resume {};
struct Stop {};
struct Ack {};
struct Shutdown {};
struct Query {};  // asks for nothing but a fresh look at the inputs

// What the safety thread sees.
struct DoorSeen {
  Door door = Door::open;
};
struct RelayWritten {
  bool on = false;
  bool succeeded = true;
};
struct CauseSeen {
  Fault fault = Fault::door;
  bool present = true;
};

struct LightSeen {
  Light light = Light::unknown;
  Instant since = never;  // if that may be earlier than now
};

// What the main thread has learnt.
struct IrradianceSeen {
  std::optional<Irradiance> irradiance;  // nullopt for a bad reading
  Instant at;
};
struct RecordSettled {
  std::uint32_t run = 0;
  bool may_light = true;
};
struct Restore {
  Faults latched;
  std::optional<Run> unfinished;
};

// The only event that lights the lamp. It is sent straight after a reading of the door.
struct Tick {};

using Event = std::variant<Query, Start, Pause, Resume, Stop, Ack, Shutdown, DoorSeen, RelayWritten, CauseSeen,
                           LightSeen, IrradianceSeen, RecordSettled, Restore, Tick>;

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
};

struct Step {
  State state;
  std::optional<Refusal> refusal;
};

// What a state asks of the outside world.
struct Effects {
  bool lamp = false;
  Instant tick_at = never;
};

// `now` is when the relay was put off. A daemon that has just died may have had it on, so min_off counts from here.
[[nodiscard]] State initial_state(Door door, Instant now);

[[nodiscard]] Step step(const Rules& rules, const State& state, const Event& event, Instant now);

[[nodiscard]] Effects effects(const Rules& rules, const State& state);

// When a waiting start or resume lights the lamp, and when a pause runs out. `never` where there is none.
[[nodiscard]] Instant lights_at(const Rules& rules, const State& state);
[[nodiscard]] Instant expires_at(const Rules& rules, const State& state);

}  // namespace sterild::cycle
