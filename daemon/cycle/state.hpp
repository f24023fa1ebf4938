#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "daemon/cycle/accounts.hpp"
#include "daemon/cycle/exposure.hpp"
#include "daemon/cycle/sensors.hpp"
#include "hal/light.hpp"

namespace sterild::cycle {

constexpr Duration shortest_cycle = 1s;

// With OnClose::resume, the door stays closed this long before the lamp is lit again.
constexpr Duration door_settle_time = 1s;

// Darkness from a lamp that has ignited, or light from one that is off, is a fault once it has lasted this long.
constexpr Duration light_fault_time = 500ms;

// The relay is on for a little longer than the exposure that it gives. So that a program of exactly max_on can
// complete, the relay may stay on this much past max_on, but only if that finishes the cycle.
constexpr Duration max_on_grace = 250ms;

// A cycle waits this much longer than the afterglow for its detectors to show darkness. The slowest sensor that works
// needs three readings to prove it.
constexpr Duration darkness_patience = 3s;

// A warning that the main thread has not kept up for this long has not been given.
constexpr Duration longest_warning_gap = 750ms;

// A relay that was on with a contact unsafe for longer than this is an overrun, and is reported.
constexpr Duration longest_cut_time = 20ms;

enum class OnClose : std::uint8_t { wait, resume };

// When a request from the remote socket may light the lamp.
enum class RemoteStart : std::uint8_t { never, armed, always };

// The detector that times the exposure. Where both are fitted, it is the sense line, and the sensor must agree.
enum class Witness : std::uint8_t { none, line, sensor };

struct Rules {
  Duration max_on = 60min;
  Duration min_off = 3s;
  Duration max_pause = 10min;
  OnClose on_close = OnClose::wait;
  Duration strike_time = 5s;
  Duration afterglow = 2s;
  Witness witness = Witness::none;
  std::size_t sensors = 0;
  bool require_light = false;
  std::optional<Irradiance> irradiance;  // of a new, warm lamp, if the settings state it
  Duration warm_up = 2min;               // that an estimate allows for
  Duration warning{};                    // before each lighting
  ContactRules contacts;
  RemoteStart remote_start = RemoteStart::armed;
  Duration arm_for = 15min;

  [[nodiscard]] constexpr bool has_sensor() const { return sensors > 0; }

  bool operator==(const Rules&) const = default;
};

// `done` follows a completed cycle only. Any other ends in `idle` or `fault`.
enum class Phase : std::uint8_t { idle, starting, running, paused, done, fault };

enum class Outcome : std::uint8_t { completed, stopped, expired, interrupted, fault };

inline constexpr std::array all_outcomes{Outcome::completed, Outcome::stopped, Outcome::expired, Outcome::interrupted,
                                         Outcome::fault};
// What paused a cycle, or ended it short.
enum class Reason : std::uint8_t {
  user,
  door,
  max_on,
  records,
  schedule,
  stall,
  guard,
  warning,
  max_duration,
  detector
};

// Only a cycle for a load can leave NOT FINISHED, or end it. A self-test's cycle never completes, and never resumes by
// itself.
enum class Purpose : std::uint8_t { load, trial, self_test };

// The exposure is whole and the relay is off for good, but the detectors are still to be seen dark.
struct Ending {
  Instant since;  // a stall makes the wait begin again

  bool operator==(const Ending&) const = default;
};

// A start or resume that has not lit the lamp yet.
struct Wait {
  Instant asked_at;
  bool held = false;              // until the start has been saved
  Instant light_by = never;       // a scheduled cycle that is not lit by then ends
  bool has_heard_sensor = false;  // in a reading that was begun since the request
  Instant warned_at;              // when the main thread last said that it is giving the warning

  bool operator==(const Wait&) const = default;
};

// The cycle under way, or the last one until it is acknowledged.
struct Run {
  std::uint32_t number = 0;  // from 1, since the daemon started
  Duration set{};            // for a dose, the longest that the cycle may take
  std::optional<Dose> set_dose;
  Duration min_duration = shortest_cycle;  // of exposure, for a dose
  Wait wait;
  Exposure exposure;
  Dose dose;
  bool dose_is_bound = false;  // the lamp may have given more than was counted
  bool dose_is_known = true;   // see DoseScale
  std::optional<Ending> ending;
  bool awaits_darkness = false;  // its detectors have not been seen dark since the relay last opened
  Duration relay_time{};         // of the periods that have ended, whatever the door and the lamp did
  unsigned lightings = 0;
  unsigned pauses = 0;
  std::optional<Instant> paused_since;
  std::optional<Reason> reason;
  std::optional<Contact> guard;  // the latest that paused or ended this cycle
  unsigned guard_trips = 0;
  std::optional<Outcome> outcome;
  Purpose purpose = Purpose::load;
  bool was_opened = false;      // a contact has tripped since the exposure ended, so the load may be another
  bool may_be_followed = true;  // false once there has been a fault, or a request for darkness, since then

  [[nodiscard]] constexpr Duration least_exposure() const { return set_dose ? min_duration : set; }

  bool operator==(const Run&) const = default;
};

// What a load is owed if `run` ends short, and it was owed `earlier` before: the more demanding of the two. A time and
// a dose can't be compared, so they become that dose with that time as its min_duration.
[[nodiscard]] Run owed_after(const std::optional<Run>& earlier, Run run);

// The times that the relay was on with a contact unsafe for longer than longest_cut_time.
struct Overruns {
  std::uint32_t count = 0;
  Duration latest{};
  bool goes_on = false;  // the latest has not ended, since the relay can't be switched off

  bool operator==(const Overruns&) const = default;
};

struct State {
  Instant now;  // when the inputs were last read, or the relay written
  std::optional<Run> run;
  std::optional<Run> unfinished;  // until the load has had what that asked for, or a person has cleared it
  std::uint32_t runs_started = 0;
  // Counts up whenever a cycle begins or ends, a fault arises, or either is cleared. It tells whether what a person saw
  // is still on show.
  std::uint32_t notice = 0;
  Phase phase = Phase::idle;

  RelayAccount relay;
  Sight sense;
  Sight sensor;  // what the UV sensors show together
  Sensors sensors;
  StraySighting stray_light;

  ContactState contacts;
  Duration lit_while_open{};  // of the present opening
  Overruns overruns;

  Arming arming;
  Latches latches;
  bool shutting_down = false;

  [[nodiscard]] constexpr bool under_way() const {
    return phase == Phase::starting || phase == Phase::running || phase == Phase::paused;
  }
  [[nodiscard]] constexpr bool is_lit() const { return run && run->exposure.lighting; }
  [[nodiscard]] constexpr bool is_ending() const { return phase == Phase::running && run->ending; }
  [[nodiscard]] constexpr bool uv_may_be_on() const { return relay || stray_light || is_ending(); }

  // A copy without the members that move with every look, for telling whether anything has happened.
  [[nodiscard]] State without_progress() const;

  bool operator==(const State&) const = default;
};

}  // namespace sterild::cycle
