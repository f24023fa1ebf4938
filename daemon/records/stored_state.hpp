#pragma once

#include "daemon/protocol/status.hpp"
#include "daemon/records/safety_state.hpp"

// The safety state in the plain values in which it is stored: in its own file, and before that in records of schema 1.
namespace sterild::records {

struct StoredCycle {
  std::optional<std::string> program;
  std::optional<std::string> label;
  protocol::Milliseconds started_at{};  // since 1970
  std::optional<protocol::Milliseconds> set;
  std::optional<Dose> set_dose;
  protocol::Milliseconds exposed{};
  std::optional<Dose> dose;
  std::optional<Word<cycle::Evidence>> evidence;
  std::optional<Word<cycle::Outcome>> outcome;
  std::optional<std::string> guard;
  std::optional<protocol::Milliseconds> max_duration;
  std::optional<protocol::Milliseconds> min_duration;
  bool dose_is_bound = false;
  void each_field(json::Fields& field) {
    field("program", program);
    field("label", label);
    field("started_at", started_at);
    field("set_ms", set);
    field("set_dose_mj_cm2", set_dose);
    field("exposed_ms", exposed);
    field("dose_mj_cm2", dose);
    field("evidence", evidence);
    field("outcome", outcome);
    field.if_set("guard", guard);
    field.if_set("max_duration_ms", max_duration);
    field.if_set("min_duration_ms", min_duration);
    field.if_set("dose_is_bound", dose_is_bound);
  }
};

struct StoredState {
  std::string latched;  // the faults' codes, with spaces between
  std::optional<StoredCycle> unfinished;
  bool last_seen_dark = false;
  cycle::StrayLight stray_light = cycle::StrayLight::none;
  protocol::Milliseconds lamp_time{};
  bool lamp_age_is_unknown = false;
  std::int64_t lamp_starts = 0;
  std::optional<protocol::Milliseconds> lamp_fitted_at;  // since 1970
  std::int64_t relay_operations = 0;
  bool door_must_open = false;
  std::vector<std::string> latched_guards;
  bool under_way = false;
  std::optional<Irradiance> lamp_peak;
  std::optional<std::string> peak_sensor;
  std::optional<protocol::Milliseconds> records_unsaved_since;  // since 1970
  void each_field(json::Fields& field) {
    field("latched", latched);
    field("unfinished", unfinished);
    field("last_seen_dark", last_seen_dark);
    field("stray_light", stray_light);
    field("lamp_ms", lamp_time);
    field("lamp_age_is_unknown", lamp_age_is_unknown);
    field("lamp_starts", lamp_starts);
    field("lamp_fitted_at", lamp_fitted_at);
    field("relay_operations", relay_operations);
    field.if_set("door_must_open", door_must_open);
    field.added("latched_guards", latched_guards);
    field.if_set("under_way", under_way);
    field.if_set("lamp_peak_mw_cm2", lamp_peak);
    field.if_set("peak_sensor", peak_sensor);
    field.if_set("records_unsaved_since", records_unsaved_since);
  }
};

[[nodiscard]] StoredState stored_form(const SafetyState& state);
// Throws std::invalid_argument for an impossible time, or a fault that this release does not know.
[[nodiscard]] SafetyState state_from(const StoredState& stored);

// The faults' codes, with spaces between.
[[nodiscard]] std::string names_of(cycle::Faults faults);

}  // namespace sterild::records
