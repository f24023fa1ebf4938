#pragma once

#include <optional>
#include <string>

#include "daemon/cabinet/status.hpp"
#include "daemon/cycle/events.hpp"
#include "daemon/dose/ledger.hpp"
#include "daemon/records/wear.hpp"

namespace sterild::records {

// The cycle that is under way, or that shows as NOT FINISHED; of two, the one that the load would be owed.
struct UnfinishedCycle {
  std::optional<std::string> program;
  std::optional<std::string> label;
  WallTime started_at;
  std::optional<Duration> set;  // or else
  std::optional<Dose> set_dose;
  Duration exposed{};
  Dose dose;
  cycle::Evidence evidence = cycle::Evidence::relay;
  std::optional<cycle::Outcome> outcome;  // none while it is under way
  std::optional<std::string> guard;
  std::optional<Duration> max_duration;  // of a dose
  std::optional<Duration> min_duration;
  bool dose_is_bound = false;

  bool operator==(const UnfinishedCycle&) const = default;
  void each_field(json::Fields& field);
};

// All that the next daemon must know before it may light the lamp.
struct SafetyState {
  cycle::Faults latched;
  std::optional<UnfinishedCycle> unfinished;
  bool last_seen_dark = false;
  cycle::StrayLight stray_light = cycle::StrayLight::none;
  Usage usage;
  bool door_must_open = false;
  std::vector<std::string> latched_guards;
  bool under_way = false;                         // any cycle, and not only the unfinished one
  std::optional<WallTime> records_unsaved_since;  // while some records are only in memory
  dose::Ledger ledger;
  std::optional<dose::Moment> tested_at;  // when the self-test last passed, unless one has failed since

  // This state, with the worst assumed of all that it may have missed.
  [[nodiscard]] SafetyState distrusted() const;

  // The stored state in the forms that the interlock and the cabinet take at start-up.
  [[nodiscard]] cycle::Restore restore(const settings::Settings& settings) const;
  [[nodiscard]] CycleTag tag() const;

  bool operator==(const SafetyState&) const = default;
  void each_field(json::Fields& field);
};

// The text of the file, and back. parse_safety_state() throws std::invalid_argument, saying what is wrong.
[[nodiscard]] std::string to_text(const SafetyState& state);
[[nodiscard]] SafetyState parse_safety_state(const std::string& text);

// Faults are stored as their codes, with spaces between. A stored value that can't be true throws std::range_error.
[[nodiscard]] std::string names_of(cycle::Faults faults);
[[nodiscard]] cycle::Faults faults_named(const std::string& names);
[[nodiscard]] Duration checked_time(protocol::Milliseconds time);

}  // namespace sterild::records
