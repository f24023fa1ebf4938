#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "daemon/cycle/freshness.hpp"
#include "daemon/cycle/state.hpp"
#include "daemon/protocol/status.hpp"
#include "daemon/settings/settings.hpp"
#include "hal/clock.hpp"

namespace sterild {

using protocol::Warning;
using DisplayProblem = Warning;

struct DisplayHealth {
  std::string name;
  std::string model;
  std::optional<DisplayProblem> problem;
  std::optional<unsigned> restarts;  // of a display that can tell
};

// Who gave a command.
struct Actor {
  std::string means;            // button, touch, socket, signal, remote, web or mqtt
  std::optional<unsigned> uid;  // of a socket's peer
  cycle::Freshness freshness;
  const void* connection = nullptr;  // tells one socket's peer from another
  bool is_remote = false;
  std::optional<std::string> name;  // that the gateway vouches for
};

// What a cycle was started as.
struct CycleTag {
  std::optional<std::string> program;
  std::optional<std::string> label;
  WallTime started_at;
  hal::TimeSource clock = hal::TimeSource::none;
  Actor started_by;
  std::optional<std::string> operator_name;
  std::optional<WallTime> scheduled_for;
};

// A scheduled run that was refused.
struct MissedRun : protocol::Missed {
  std::uint32_t cycles_before = 0;  // that had ended by then; the result of a later one is shown ahead of this
  bool is_recorded = false;         // by an earlier daemon

  bool operator==(const MissedRun&) const = default;
};

// What the next load is to be recorded under.
struct NextLoad {
  std::optional<std::string> label;
  std::optional<std::string> operator_name;
  std::optional<Duration> expires_in;  // none while a cycle is under way
  bool is_for_another_load = false;    // they were given during a cycle, so a rerun of that one does not take them
  bool is_latest_news = true;          // false once a program has been chosen since
};

// The cycle under way, or the last one until it is acknowledged.
struct CycleStatus {
  std::uint32_t number = 0;
  CycleTag tag;
  Duration set{};      // for a dose, a forecast of the time that the whole dose will take
  Duration exposed{};  // for the countdown; runs a little ahead of `proven` while the lamp is on
  std::optional<cycle::Reason> reason;
  std::optional<cycle::Outcome> outcome;
  std::optional<Dose> set_dose;
  Dose dose;
  std::optional<settings::DoseSource> dose_source;
  std::optional<Irradiance> irradiance;
  Duration proven{};      // the exposure that evidence vouches for, and the only one that is stored
  bool counting = false;  // whether `exposed` is growing
  cycle::Evidence evidence = cycle::Evidence::relay;
  Duration relay_time{};
  unsigned lightings = 0;
  unsigned pauses = 0;
  bool held = false;  // until the start has been saved
  std::optional<std::int64_t> record_id;
  std::optional<std::string> guard;  // the latest that paused or ended the cycle
  unsigned guard_trips = 0;
  bool dose_is_bound = false;
  bool is_timed = false;  // by its program, though it has a dose too
  bool has_load = true;
  Duration least_exposure{};                 // the set time, or a dose's min_duration
  Duration max_duration{};                   // of a dose
  cycle::PerSensor<Irradiance> brightest{};  // see cycle::Dosimeter
  Irradiance peak;                           // of the dimmest sensor
  Dose sensor_dose;                          // before the commissioning's factor
  Dose most_sensor_dose;                     // see cycle::Dosimeter::most_in()
  std::optional<std::int64_t> commissioning;

  [[nodiscard]] Duration remaining() const { return std::max<Duration>(set - exposed, 0s); }
  [[nodiscard]] protocol::Tally tally() const { return {exposed, set, outcome == cycle::Outcome::completed}; }
  // Of a dose with a least time, whether the time is the further from being whole.
  [[nodiscard]] bool lags_in_time() const {
    return set_dose && least_exposure > cycle::shortest_cycle &&
           in_seconds(exposed) / in_seconds(least_exposure) < std::min(dose.mj_per_cm2 / set_dose->mj_per_cm2, 1.0);
  }
  [[nodiscard]] protocol::Dosage dosage() const {
    return {set_dose, dose_source ? std::optional{dose} : std::nullopt, dose_source, dose_source && dose_is_bound};
  }
  [[nodiscard]] bool unfinished() const { return outcome && outcome != cycle::Outcome::completed; }
};

struct FaultStatus {
  cycle::Fault fault = cycle::Fault::relay;
  bool cause_remains = false;
  std::optional<std::string> guard;  // the one that the fault is about

  bool operator==(const FaultStatus&) const = default;
};

struct GuardStatus {
  std::string name;
  bool reads_safe = false;
  std::optional<Duration> safe_in;  // what is left of its `clear_for`

  [[nodiscard]] bool is_safe() const { return reads_safe && !safe_in; }
};

// Everything that screens, clients and the log know of the cabinet, at one instant.
struct Status {
  cycle::Phase phase = cycle::Phase::idle;
  std::optional<CycleStatus> cycle;
  std::optional<CycleStatus> unfinished;  // what the load is owed, which a later cycle may not have given it
  std::optional<CycleStatus> at_stake;    // what it would be owed after a power cut now
  std::optional<Duration> lights_in;
  std::optional<Duration> expires_in;
  Duration off_for{};  // since the relay last opened
  bool lamp = false;   // whether UV may be on: the relay may be on, or light has been seen with the relay off
  bool relay = false;  // whether the relay may be on
  cycle::Door door = cycle::Door::open;
  std::uint32_t door_noise = 0;
  std::optional<FaultStatus> fault;
  cycle::Faults latched;
  std::optional<Actor> last_actor;  // who gave the last command; none if the daemon itself did
  std::optional<NextLoad> next;
  std::optional<MissedRun> missed;
  std::optional<MissedRun> latest_miss;  // under this daemon, whether or not it is on show
  settings::Program selected;            // what the start button would run
  std::vector<Warning> warnings;
  std::vector<DisplayHealth> displays;
  std::vector<GuardStatus> guards;
  std::vector<protocol::Check> due;
  bool simulated = false;
  bool stopping = false;
  bool is_barred_by_check = false;  // the selected program can't start until what is due has been done
  bool cannot_start = false;        // for a cause that nothing else here shows, such as a blind detector
  bool door_must_open = false;      // before another cycle may start
  bool about_to_light = false;      // the warning is to be given now
  std::optional<Duration> armed_for;
  std::optional<std::string> remote_refusal;  // see protocol::Status
  cycle::Freshness freshness;

  std::uint32_t lightings = 0;  // since the daemon started
  cycle::Overruns overruns;
  std::vector<std::string> latched_guards;         // all that have raised the latched fault
  cycle::PerSensor<cycle::Light> sensor_lights{};  // as the cycle last heard
  bool last_seen_dark = false;
  cycle::StrayLight stray_light = cycle::StrayLight::none;
  Duration relay_time{};  // since the daemon started

  [[nodiscard]] bool uv_out_of_control() const {
    return fault && (relay || (fault->cause_remains && cycle::kind_of(fault->fault).sound == cycle::Sound::alarm));
  }
  // Of the guards that bar the light, one that reads unsafe, or else the last to be clear; null if there is none.
  [[nodiscard]] const GuardStatus* barring_guard() const {
    const auto wait = [](const GuardStatus& guard) { return guard.reads_safe ? guard.safe_in : Duration::max(); };
    const auto worst = std::ranges::max_element(guards, {}, wait);
    return worst == guards.end() || worst->is_safe() ? nullptr : &*worst;
  }
  [[nodiscard]] bool under_way() const { return cycle && !cycle->outcome; }
  // Whether light is seen with the relay off. A cycle that has just ended its exposure is given a moment to be sure
  // that it isn't.
  [[nodiscard]] bool has_afterglow() const {
    return lamp && !relay &&
           (phase != cycle::Phase::running || stray_light != cycle::StrayLight::none || off_for > 500ms);
  }
  [[nodiscard]] bool shows_unfinished() const { return unfinished && !under_way(); }
  [[nodiscard]] bool shows_missed() const {
    return missed && !fault && !unfinished && !lamp &&
           (!cycle || (cycle->outcome && cycle->number <= missed->cycles_before));
  }
  // Whether the displays show the status in place of a user's own text, which comes back afterwards.
  [[nodiscard]] bool covers_own_text() const { return shows_unfinished() || shows_missed() || armed_for || lamp; }
};

}  // namespace sterild
