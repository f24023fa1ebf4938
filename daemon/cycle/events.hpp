#pragma once

#include <optional>
#include <variant>

#include "daemon/cycle/state.hpp"

// All that can happen to a cycle. Only Look and RelayWritten move its time on.
namespace sterild::cycle {

// What people ask for. A request is `fresh` if its Freshness holds.
struct Start {
  Duration set{};
  std::optional<Dose> dose;              // replaces the set time
  std::optional<Duration> max_duration;  // of relay time for a dose, if that is to be less than max_on
  std::optional<Duration> min_duration;  // of exposure for a dose
  bool held = false;                     // until RecordSettled
  std::optional<std::uint32_t> follows;  // the run that must just have completed, with no stop since
  Instant light_by = never;
  bool fresh = true;
  Purpose purpose = Purpose::load;
  PerSensor<Irradiance> lamp_peaks{};  // the brightest that earlier cycles have shown this lamp to be, if any has
  DoseScale scale;
  bool is_remote = false;
};
struct Resume {
  bool fresh = true;
  bool is_remote = false;
};
struct Arm {
  bool fresh = true;
};
struct Ack {
  // What was on show when the ack was asked for. An ack never clears something that nobody can have seen.
  struct Shown {
    std::uint32_t notice = 0;  // see State
    bool under_way = false;
  };
  std::optional<Shown> shown;
  bool fresh = true;
};
struct Disarm {};
struct Pause {};
struct Stop {};
struct Shutdown {};
struct Query {};  // asks for nothing but a fresh look at the inputs

// One reading of the safety thread's inputs, all of which were read between `at` and `read_by`. Deadlines are judged
// here and nowhere else, so never before the inputs.
struct Look {
  Instant at;
  Instant read_by;
  ContactReadings contacts;
  std::optional<Light> sense;
  bool follows_stall = false;  // one that is long enough to hide a move of a contact
};

// The only event that lights the lamp. It is sent straight after a look.
struct SwitchOn {};

// The relay's line was written between `from` and `by`.
struct RelayWritten {
  bool on = false;
  bool succeeded = true;
  Instant from;
  Instant by;
};
struct CauseSeen {
  Fault fault = Fault::door;
  bool present = true;
};

// What the main thread has learnt. The sensors' readings were asked for `at`, and took `read_time` to come.
struct LightSeen {
  PerSensor<SensorReading> readings{};
  Instant at;
  Duration read_time{};
};
struct LightEstimated {
  Irradiance when_warm;
  Instant at;
};
struct WarningGiven {};  // the warning is sounding and showing at this moment
struct RecordSettled {
  std::uint32_t run = 0;
  bool may_light = true;
};

// What an earlier daemon left behind.
struct Restore {
  Faults latched;
  std::optional<Run> unfinished;  // has no outcome if the earlier daemon died during the cycle
  bool last_seen_dark = false;
  StrayLight stray_light = StrayLight::none;
  bool door_must_open = false;
  Contacts latched_guards;
  bool was_under_way = false;  // any cycle, and not only that one
};

using Event = std::variant<Query, Start, Pause, Resume, Stop, Ack, Arm, Disarm, Shutdown, Look, SwitchOn, RelayWritten,
                           CauseSeen, LightSeen, LightEstimated, WarningGiven, RecordSettled, Restore>;

// Whether the event is a request that lights the lamp, or allows another to.
[[nodiscard]] inline bool asks_for_light(const Event& event) {
  return std::holds_alternative<Start>(event) || std::holds_alternative<Resume>(event) ||
         std::holds_alternative<Arm>(event);
}
[[nodiscard]] inline bool asks_for_dark(const Event& event) {
  return std::holds_alternative<Stop>(event) || std::holds_alternative<Pause>(event) ||
         std::holds_alternative<Disarm>(event);
}

// Null for an event that need not be fresh: putting the lamp off needs no such care.
[[nodiscard]] inline bool* freshness_of(Event& event) {
  if (auto* start = std::get_if<Start>(&event)) return &start->fresh;
  if (auto* resume = std::get_if<Resume>(&event)) return &resume->fresh;
  if (auto* arm = std::get_if<Arm>(&event)) return &arm->fresh;
  auto* ack = std::get_if<Ack>(&event);
  return ack != nullptr ? &ack->fresh : nullptr;
}

inline void mark_remote(Event& event) {
  if (auto* start = std::get_if<Start>(&event)) start->is_remote = true;
  if (auto* resume = std::get_if<Resume>(&event)) resume->is_remote = true;
}

}  // namespace sterild::cycle
