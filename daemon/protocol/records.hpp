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
  bool is_written = true;  // false if the database itself supplies the value
};

// The column that tells whether a record is older than the chain. `sql` is true for such a record, and otherwise null.
constexpr Column sealed_late_column(std::string_view sql) {
  return {
      .name = "sealed_late", .csv = Column::last, .is_left_out_if_null = true, .stored_as = sql, .is_written = false};
}

void fields_from_table(json::Fields& field, auto& record) {
  record.each_column([&](const Column& column, auto& member) {
    column.is_left_out_if_null ? field.if_set(column.name, member) : field(column.name, member);
  });
}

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
  std::optional<Milliseconds> set;  // for a dose program there is none
  Milliseconds exposed{};
  Dosage dose;
  std::optional<Irradiance> peak_irradiance;
  std::int64_t pauses = 0;
  std::optional<double> lamp_hours;
  std::optional<Milliseconds> relay_time;
  std::optional<Word<cycle::Evidence>> evidence;
  std::optional<std::string> guard;
  std::optional<std::int64_t> commissioning;
  std::optional<Dose> sensor_dose;  // before that commissioning's factor
  std::optional<bool> is_trial;     // true if it had no load, and otherwise none
  std::optional<std::string> operator_name;
  std::optional<bool> end_clock_synchronised;
  std::optional<std::int64_t> settings;  // the id of the SettingsRecord that was in force
  std::optional<bool> is_sealed_late;
  std::optional<bool> is_still_owed;  // true if it completed, but gave less than an unfinished one had asked for
  std::optional<std::string> clock;   // what vouched for `started_at`: server, rtc or none
  std::optional<WallTime> scheduled_for;
  bool has_figures = false;

  // Every other outcome is NOT FINISHED, including one that this release does not know.
  [[nodiscard]] bool is_complete() const { return outcome == cycle::Outcome::completed; }

  void each_column(const auto& column) {
    column(Column{"id"}, id);
    column(Column{"started_at"}, started_at);
    column(Column{"ended_at"}, ended_at);
    column(Column{"clock_synchronised"}, clock_synchronised);
    column(Column{"program"}, program);
    column(Column{"label"}, label);
    column(Column{"started_by"}, started_by);
    column(Column{"user"}, user);
    column(Column{"outcome"}, outcome);
    column(Column{"reason"}, reason);
    column(Column{"fault"}, fault);
    column(Column{"set_ms"}, set);
    column(Column{"exposed_ms"}, exposed);
    column(Column{"set_dose_mj_cm2"}, dose.set);
    column(Column{"dose_mj_cm2"}, dose.given);
    column(Column{"dose_source"}, dose.source);
    column(Column{"dose_is_bound", Column::last}, dose.is_bound);
    column(Column{"peak_irradiance_mw_cm2"}, peak_irradiance);
    column(Column{"pauses"}, pauses);
    column(Column{.name = "lamp_hours", .stored_as = "lamp_ms", .stored_scale = 1h / 1ms}, lamp_hours);
    column(Column{"relay_ms", Column::absent}, relay_time);
    column(Column{"evidence"}, evidence);
    column(Column{.name = "guard", .csv = Column::absent, .is_left_out_if_null = true}, guard);
    column(Column{"commissioning", Column::last}, commissioning);
    column(Column{"sensor_dose_mj_cm2", Column::last}, sensor_dose);
    column(Column{.name = "trial", .csv = Column::last, .is_left_out_if_null = true}, is_trial);
    column(Column{"operator", Column::last}, operator_name);
    column(Column{"end_clock_synchronised", Column::last}, end_clock_synchronised);
    column(Column{.name = "settings", .csv = Column::last, .is_written = false}, settings);
    column(sealed_late_column("nullif(id <= (SELECT value FROM state WHERE name = 'late_cycles'), 0)"), is_sealed_late);
    column(Column{.name = "still_owed", .csv = Column::last, .is_left_out_if_null = true}, is_still_owed);
    column(Column{"clock", Column::last}, clock);
    column(Column{"scheduled_for", Column::last}, scheduled_for);
  }
  void each_field(json::Fields& field) {
    fields_from_table(field, *this);
    if (has_figures) field("figures", Figures{exposed, set, is_complete(), dose});
  }
};

struct Sample {
  Milliseconds exposed{};
  Irradiance irradiance;
  void each_field(json::Fields& field) {
    field("exposed_ms", exposed);
    field("irradiance_mw_cm2", irradiance);
  }
};

// The kind of event that keeps a self-test's result.
constexpr std::string_view selftest_event = "selftest";
inline constexpr auto event_kinds =
    std::to_array<std::string_view>({"fault",          "ack",          "guard",
                                     selftest_event,   "overrun",      "lamp_replaced",
                                     "relay_replaced", "records_lost", "records_restored",
                                     "commissioning",  "dose_check",   "pause",
                                     "resume",         "stop",         "settings",
                                     "note",           "backup",       "key_changed",
                                     "seal_broken",    "missed"});

struct EventRecord {
  static constexpr std::string_view plural = "events";

  std::int64_t id = 0;
  WallTime at;
  std::string kind;
  std::optional<std::string> detail;
  std::optional<std::string> means;
  std::optional<std::string> user;
  std::optional<std::int64_t> cycle;
  std::optional<bool> clock_synchronised;  // older releases did not say
  std::optional<bool> is_sealed_late;

  void each_column(const auto& column) {
    column(Column{"id"}, id);
    column(Column{"at"}, at);
    column(Column{"kind"}, kind);
    column(Column{"detail"}, detail);
    column(Column{"means"}, means);
    column(Column{"user"}, user);
    column(Column{"cycle", Column::last}, cycle);
    column(Column{"clock_synchronised", Column::last}, clock_synchronised);
    column(sealed_late_column("nullif(id <= (SELECT value FROM state WHERE name = 'late_events'), 0)"), is_sealed_late);
  }
  void each_field(json::Fields& field) { fields_from_table(field, *this); }
};

// The settings, from one change of them to the next.
struct SettingsRecord {
  std::optional<std::int64_t> id;  // none if they could not be saved
  WallTime since;
  bool clock_synchronised = false;
  std::optional<std::int64_t> event;  // that tells of the change; the first settings have none
  std::string name;
  std::string cabinet_id;
  std::string version;
  json::Value values;  // a text for each key, as in {"programs.tools.dose": "40mJ/cm2"}

  void each_column(const auto& column) {
    column(Column{"id"}, id);
    column(Column{"since"}, since);
    column(Column{"clock_synchronised"}, clock_synchronised);
    column(Column{"event"}, event);
    column(Column{"name"}, name);
    column(Column{"cabinet_id"}, cabinet_id);
    column(Column{"version"}, version);
    column(Column{.name = "values", .stored_as = "json"}, values);
  }
  void each_field(json::Fields& field) { fields_from_table(field, *this); }
};

struct CycleDetail {
  CycleRecord record;
  std::vector<Sample> samples;
  // The latest lamp_replaced, selftest and dose_check before the cycle, and the commissioning that applied to it.
  std::vector<EventRecord> preceded_by;
  std::optional<EventRecord> doubted_by;  // a failed dose check, after which its dose can't be relied on
  void each_field(json::Fields& field) {
    record.each_field(field);
    field("samples", samples);
    field.added("preceded_by", preceded_by);
    field.if_set("doubted_by", doubted_by);
  }
};

template <typename Record>
struct Page {
  std::vector<Record> records;       // newest first, or with `after` oldest first
  std::optional<std::int64_t> next;  // the `before` or `after` of the next page, if there is one
  void each_field(json::Fields& field) {
    field(Record::plural, records);
    field("next", next);
  }
};

struct PageRequest {
  std::optional<std::int64_t> limit;
  std::optional<std::int64_t> before;
  // Each is a UTC time, or a day in the daemon's time zone.
  std::optional<std::string> since;
  std::optional<std::string> until;
  std::optional<std::int64_t> after;
  void each_field(json::Fields& field) {
    field.if_set("limit", limit, 1, 1000);
    field.if_set("before", before, 1, highest_id);
    field.if_set("after", after, 0, highest_id);
    field.if_set("since", since);
    field.if_set("until", until);
  }
};

// NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): each adds its own fields to a page's
struct HistoryRequest : PageRequest {
  std::optional<cycle::Outcome> outcome;
  bool figures = false;
  std::optional<std::string> label;  // this and the operator need only have these words in them
  std::optional<std::string> operator_name;
  bool unfinished = false;
  void each_field(json::Fields& field) {
    PageRequest::each_field(field);
    field.if_set("outcome", outcome);
    field.if_set("figures", figures);
    field.if_set("label", label);
    field.if_set("operator", operator_name);
    field.if_set("unfinished", unfinished);
  }
};

struct EventsRequest : PageRequest {
  std::optional<std::string> kind;
  std::optional<std::int64_t> cycle;
  bool with_cycles = false;  // a period takes in its cycles' later notes and earlier commissionings
  void each_field(json::Fields& field) {
    PageRequest::each_field(field);
    field.if_set("kind", kind);
    field.if_set("cycle", cycle, 1, highest_id);
    field.if_set("with_cycles", with_cycles);
  }
};
// NOLINTEND(bugprone-derived-method-shadowing-base-method)

struct CycleRequest {
  std::optional<std::int64_t> id;
  bool under_way = false;  // it may be one that has not ended
  void each_field(json::Fields& field) {
    field.if_set("id", id, 1, highest_id);
    field.if_set("under_way", under_way);
  }
};

struct DeclinePoint {
  double lamp_hours = 0;
  Irradiance irradiance;
  void each_field(json::Fields& field) {
    field("lamp_hours", lamp_hours);
    field("irradiance_mw_cm2", irradiance);
  }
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
  void each_field(json::Fields& field) {
    field("hours", hours);
    field("rated_hours", rated_hours);
    field("starts", starts);
    field("rated_starts", rated_starts);
    field("relay_operations", relay_operations);
    field("rated_relay_operations", rated_relay_operations);
    field("fitted_at", fitted_at);
    field("warnings", warnings);
    field("decline", decline);
  }
};

struct Replacement {
  bool relay = false;  // false for the lamp
  std::optional<std::int64_t> hours;
  void each_field(json::Fields& field) {
    field.if_set("relay", relay);
    field.if_set("hours", hours, 0, 1'000'000);
  }
};

struct Metrics {
  std::string text;
  void each_field(json::Fields& field) { field("text", text); }
};

}  // namespace sterild::protocol
