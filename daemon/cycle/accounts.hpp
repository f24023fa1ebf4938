#pragma once

#include <cstdint>
#include <optional>

#include "daemon/cycle/contacts.hpp"
#include "daemon/cycle/faults.hpp"

// The parts of a cycle's state that have rules of their own.
namespace sterild::cycle {

// What the relay has done since the daemon started.
struct RelayAccount {
  bool may_be_on = false;  // from an attempt to switch it on until a write of "off" has succeeded
  Instant on_since;
  Instant off_since;
  std::optional<Instant> opened_at;  // when the contacts last opened, or may have
  Duration time{};                   // of the periods that have ended
  std::uint32_t lightings = 0;

  constexpr explicit operator bool() const { return may_be_on; }
  // Zero while it is off.
  [[nodiscard]] constexpr Duration on_for(Instant now) const { return may_be_on ? now - on_since : 0s; }
  [[nodiscard]] constexpr bool was_off_at(Instant at) const { return !may_be_on && at >= off_since; }

  constexpr void switch_on(Instant at) {
    if (!may_be_on) on_since = at;
    may_be_on = true;
  }
  constexpr void switch_off(Instant at) {
    time += on_for(at);
    opened_at = off_since = at;
    may_be_on = false;
  }

  bool operator==(const RelayAccount&) const = default;
};

// The faults that wait for a person, and those of their causes that are still there.
struct Latches {
  Faults faults;
  Faults causes;
  Contacts guards;                     // all that have raised Fault::guard
  std::optional<Contact> named_guard;  // of those, the one to name

  // These two return whether there is anything new for a person to see.
  constexpr bool see_cause(Fault fault, bool present) {
    const bool is_new = present && !causes.has(fault);
    causes.set(fault, present && kind_of(fault).clearing != Clearing::ack_alone);
    if (present) faults.set(fault, true);
    return is_new;
  }
  constexpr bool see_guards(Contacts faulty) {
    const bool is_new = faulty.has_any_beyond(guards);
    guards = guards | faulty;
    if (faulty.any()) named_guard = faulty.first();
    return is_new;
  }

  bool operator==(const Latches&) const = default;
};

// Where the sense line read dark all the while, it is worthless, and only the sensor can disprove the light.
enum class StrayLight : std::uint8_t { none, seen, seen_by_sensor_alone };

// Light that was seen with the relay off, and has not been disproved.
struct StraySighting {
  StrayLight kind = StrayLight::none;
  Instant since;

  constexpr explicit operator bool() const { return kind != StrayLight::none; }
  constexpr void see(Instant at) {
    if (!*this) *this = {StrayLight::seen, at};
  }

  bool operator==(const StraySighting&) const = default;
};

// Allows one remote start or resume, of the cabinet as the person who armed it left it.
struct Arming {
  Instant until = never;  // never, if the cabinet is not armed

  constexpr explicit operator bool() const { return until != never; }
  constexpr void follow(Instant now, bool cabinet_may_have_changed) {
    if (cabinet_may_have_changed || now >= until) until = never;
  }

  bool operator==(const Arming&) const = default;
};

}  // namespace sterild::cycle
