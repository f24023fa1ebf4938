#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "hal/light.hpp"

namespace sterild::cycle {

constexpr Duration shortest_cycle = 1s;

// With OnClose::resume, the door stays closed this long before the lamp is lit again.
constexpr Duration door_settle_time = 1s;

// A sensor that sees the mains flicker reads dark for less than this, which is not darkness.
constexpr Duration flicker_time = 20ms;

// Darkness from a lamp that has struck, or light from one that is off, is a fault once it has lasted this long.
constexpr Duration light_fault_time = 500ms;

// A reading of irradiance says nothing of any time further from it than this.
constexpr Duration reading_lifetime = 1s;

// A dose is foreseen to be reached only this soon after a reading. Any later, it waits for the next.
constexpr Duration forecast_time = 200ms;

enum class OnClose : std::uint8_t { wait, resume };

struct Rules {
  Duration max_on = 60min;
  Duration min_off = 3s;
  Duration max_pause = 10min;
  OnClose on_close = OnClose::wait;
  Duration strike_time = 5s;
  Duration afterglow = 2s;

  bool operator==(const Rules&) const = default;
};

// `done` follows a completed cycle only. Any other ends in `idle` or `fault`.
enum class Phase : std::uint8_t { idle, starting, running, paused, done, fault };

enum class Outcome : std::uint8_t { completed, stopped, expired, interrupted, fault };

inline constexpr std::array all_outcomes{Outcome::completed, Outcome::stopped, Outcome::expired, Outcome::interrupted,
                                         Outcome::fault};
// What paused a cycle, or ended it short.
enum class Reason : std::uint8_t { user, door, max_on, records };

// `none` is a cabinet that has no door switch.
enum class Door : std::uint8_t { closed, open, none };

// In the chamber. Without a sensor that works, it is unknown.
enum class Light : std::uint8_t { unknown, dark, lit };

// The gravest first.
enum class Fault : std::uint8_t { stuck, relay, door, heartbeat, dark };
constexpr unsigned fault_count = 5;

class Faults {
 public:
  constexpr void set(Fault fault, bool present) { bits_ = present ? bits_ | bit(fault) : bits_ & ~bit(fault); }
  [[nodiscard]] constexpr bool has(Fault fault) const { return (bits_ & bit(fault)) != 0; }
  [[nodiscard]] constexpr bool any() const { return bits_ != 0; }
  [[nodiscard]] std::optional<Fault> gravest() const;

  bool operator==(const Faults&) const = default;

 private:
  static constexpr unsigned bit(Fault fault) { return 1U << static_cast<unsigned>(fault); }

  unsigned bits_ = 0;
};

struct Reading {
  Irradiance irradiance;
  Irradiance confirmed;  // the lower of this and the one before, so that a lone spike is worth nothing
  Instant at;

  bool operator==(const Reading&) const = default;
};

// The cycle under way, or the last one until it is acknowledged.
struct Run {
  std::uint32_t number = 0;  // from 1, since the daemon started
  Duration set{};            // for a dose, the most that it may take
  std::optional<Dose> set_dose;
  bool held = false;                  // until its record is safe
  Duration banked{};                  // exposure of the periods that have ended
  std::optional<Instant> lit_since;   // just after the relay write
  std::optional<Instant> dark_since;  // while lit
  bool struck = false;                // since it was last lit
  bool left_dark = false;             // when it was last switched off
  Duration strike_credit{};           // darkness that has counted as exposure
  Dose dose;
  std::optional<Reading> reading;  // the last since it was lit, if that was good
  Duration relay_time{};           // of the periods that have ended, dark or not
  unsigned lightings = 0;
  unsigned pauses = 0;
  std::optional<Instant> paused_since;
  std::optional<Reason> reason;
  std::optional<Outcome> outcome;

  [[nodiscard]] Duration exposed(Instant now) const;

  bool operator==(const Run&) const = default;
};

struct State {
  Phase phase = Phase::idle;
  std::optional<Run> run;
  std::uint32_t runs_started = 0;

  // Whether the relay may be on: from an attempt to switch it on until a write of "off" has succeeded.
  bool lamp = false;
  Instant on_since;
  Instant off_since;

  Light light = Light::unknown;
  Instant light_since;

  Door door = Door::open;
  Instant door_since;

  Faults latched;
  Faults causes;  // those present now
  bool shutting_down = false;

  [[nodiscard]] constexpr bool under_way() const {
    return phase == Phase::starting || phase == Phase::running || phase == Phase::paused;
  }

  bool operator==(const State&) const = default;
};

}  // namespace sterild::cycle
