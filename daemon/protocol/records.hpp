#pragma once

#include <array>

#include "daemon/protocol/status.hpp"

// The history, and the lamp's wear. docs/records.md explains each field.
namespace sterild::protocol {

// JavaScript's numbers are exact up to here.
constexpr std::int64_t highest_id = std::int64_t{1} << 53U;

// A row of a record's table, from which its JSON, its SQL and its CSV are all made.
struct Column {
  // Programs rely on the order of the CSV, so a new column goes `last`: after the cabinet's name and id.
  enum Csv : std::uint8_t { first, last, absent };

  std::string_view name;
  Csv csv = first;
  bool is_left_out_if_null = false;  // of the JSON
  // The database may have it under another name, in a unit that is this many times smaller.
  std::string_view stored_as = name;
  std::int64_t stored_scale = 1;
};

struct CycleRecord {
  static constexpr std::string_view plural = "cycles";

  std::int64_t id = 0;
  WallTime started_at;
  std::optional<WallTime> ended_at;  // not known if the daemon died during the cycle
  bool clock_synchronised = false;
  std::optional<std::string> program;
  std::optional<std::string> label;
  std::string started_by;
  std::optional<std::string> user;
  std::optional<Word<cycle::Outcome>> outcome;  // the socket shows only cycles that have one
  std::optional<Word<cycle::Reason>> reason;
  std::optional<Word<cycle::Fault>> fault;
  std::optional<Milliseconds> set;  // for a dose there is none
  Milliseconds exposed{};
  Dosage dose;
  std::optional<Irradiance> peak_irradiance;
  std::int64_t pauses = 0;
  std::optional<double> lamp_hours;
  std::optional<Milliseconds> relay_time;
  std::optional<Word<cycle::Evidence>> evidence;
  std::optional<std::string> guard;

  // Every other outcome is NOT FINISHED, including one that this release does not know.
  [[nodiscard]] bool is_complete() const { return outcome == cycle::Outcome::completed; }
};

void columns(CycleRecord& cycle, const auto& column) {
  column(Column{"id"}, cycle.id);
  column(Column{"started_at"}, cycle.started_at);
  column(Column{"ended_at"}, cycle.ended_at);
  column(Column{"clock_synchronised"}, cycle.clock_synchronised);
  column(Column{"program"}, cycle.program);
  column(Column{"label"}, cycle.label);
  column(Column{"started_by"}, cycle.started_by);
  column(Column{"user"}, cycle.user);
  column(Column{"outcome"}, cycle.outcome);
  column(Column{"reason"}, cycle.reason);
  column(Column{"fault"}, cycle.fault);
  column(Column{"set_ms"}, cycle.set);
  column(Column{"exposed_ms"}, cycle.exposed);
  column(Column{"set_dose_mj_cm2"}, cycle.dose.set);
  column(Column{"dose_mj_cm2"}, cycle.dose.given);
  column(Column{"dose_source"}, cycle.dose.source);
  column(Column{"dose_is_bound", Column::last}, cycle.dose.is_bound);
  column(Column{"peak_irradiance_mw_cm2"}, cycle.peak_irradiance);
  column(Column{"pauses"}, cycle.pauses);
  column(Column{.name = "lamp_hours", .stored_as = "lamp_ms", .stored_scale = 1h / 1ms}, cycle.lamp_hours);
  column(Column{"relay_ms", Column::absent}, cycle.relay_time);
  column(Column{"evidence"}, cycle.evidence);
  column(Column{.name = "guard", .csv = Column::absent, .is_left_out_if_null = true}, cycle.guard);
}

struct Sample {
  Milliseconds exposed{};
  Irradiance irradiance;
};

struct CycleDetail {
  CycleRecord record;
  std::vector<Sample> samples;
};

// The kind of event that keeps a self-test's result.
constexpr std::string_view selftest_event = "selftest";
inline constexpr auto event_kinds =
    std::to_array<std::string_view>({"fault", "ack", "guard", selftest_event, "overrun", "lamp_replaced",
                                     "relay_replaced", "records_lost", "records_restored"});

struct EventRecord {
  static constexpr std::string_view plural = "events";

  std::int64_t id = 0;
  WallTime at;
  std::string kind;
  std::optional<std::string> detail;
  std::optional<std::string> means;
  std::optional<std::string> user;
};

void columns(EventRecord& event, const auto& column) {
  column(Column{"id"}, event.id);
  column(Column{"at"}, event.at);
  column(Column{"kind"}, event.kind);
  column(Column{"detail"}, event.detail);
  column(Column{"means"}, event.means);
  column(Column{"user"}, event.user);
}

template <typename Record>
struct Page {
  std::vector<Record> records;       // newest first, or with `after` oldest first
  std::optional<std::int64_t> next;  // the `before` or `after` of the next page, if there is one
};

struct PageRequest {
  std::optional<std::int64_t> limit;
  std::optional<std::int64_t> before;
  // Each is a UTC time, or a day in the daemon's time zone.
  std::optional<std::string> since;
  std::optional<std::string> until;
  std::optional<std::int64_t> after;
};

struct HistoryRequest : PageRequest {
  std::optional<cycle::Outcome> outcome;
};

struct EventsRequest : PageRequest {
  std::optional<std::string> kind;
};

struct CycleRequest {
  std::optional<std::int64_t> id;
};

struct BackupRequest {
  std::optional<std::int64_t> id;  // of the backup to go on with; without it, one is begun
};

struct BackupPiece {
  std::int64_t id = 0;
  std::string hex;  // the file's next bytes, if any are ready
  bool done = false;
};

struct DeclinePoint {
  double lamp_hours = 0;
  Irradiance irradiance;
};

struct Lamp {
  std::optional<double> hours;  // none if the lamp's age was lost
  double rated_hours = 0;
  std::int64_t starts = 0;
  std::optional<std::int64_t> rated_starts;
  std::int64_t relay_operations = 0;
  std::int64_t rated_relay_operations = 0;
  std::optional<WallTime> fitted_at;
  std::vector<Warning> warnings;
  std::vector<DeclinePoint> decline;
};

struct Replacement {
  bool relay = false;  // false for the lamp
  std::optional<std::int64_t> hours;
};

struct Metrics {
  std::string text;
};

void fields(json::Fields& field, CycleRecord& cycle);
void fields(json::Fields& field, CycleDetail& detail);
void fields(json::Fields& field, EventRecord& event);
void fields(json::Fields& field, PageRequest& request);
void fields(json::Fields& field, HistoryRequest& request);
void fields(json::Fields& field, EventsRequest& request);
void fields(json::Fields& field, CycleRequest& request);
void fields(json::Fields& field, BackupRequest& request);
void fields(json::Fields& field, BackupPiece& piece);
void fields(json::Fields& field, DeclinePoint& point);
void fields(json::Fields& field, Lamp& lamp);
void fields(json::Fields& field, Replacement& replacement);
void fields(json::Fields& field, Metrics& metrics);

template <typename Record>
void fields(json::Fields& field, Page<Record>& page) {
  field(Record::plural, page.records);
  field("next", page.next);
}

}  // namespace sterild::protocol
