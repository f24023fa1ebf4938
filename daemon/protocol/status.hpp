#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "daemon/language/phrases.hpp"
#include "daemon/protocol/glance.hpp"
#include "daemon/protocol/words.hpp"
#include "daemon/values/json_fields.hpp"

// The cabinet as its clients know it. docs/socket.md explains each field.
namespace sterild::protocol {

using Milliseconds = std::chrono::milliseconds;

// `code` is stable, for programs; `message` is for people.
struct Warning {
  std::string code;
  std::string message;

  bool operator==(const Warning&) const = default;
  void each_field(json::Fields& field) {
    field("code", code);
    field("message", message);
  }
};

// What may fall due.
enum class Check : std::uint8_t { commissioning, dose_check, selftest };
constexpr std::string_view name_of(Check check) { return nth_word(check, {"commissioning", "dose_check", "selftest"}); }

struct Fault {
  Word<cycle::Fault> code;
  std::string message;
  bool cause_remains = false;
  std::optional<std::string> guard;
  void each_field(json::Fields& field) {
    field("code", code);
    field("message", message);
    field("cause_remains", cause_remains);
    field.if_set("guard", guard);
  }
};

struct Guard {
  std::string name;
  bool safe = false;
  std::optional<Milliseconds> safe_in;  // while it reads safe, what is left of its `clear_for`
  void each_field(json::Fields& field) {
    field("name", name);
    field("safe", safe);
    field("safe_in_ms", safe_in);
  }
};

struct DisplayHealth {
  std::string name;
  std::string model;
  bool ok = true;
  std::optional<std::string> condition;
  std::optional<std::string> problem;
  std::optional<std::int64_t> restarts;
  void each_field(json::Fields& field) {
    field("name", name);
    field("model", model);
    field("ok", ok);
    field.if_set("condition", condition);
    field.if_set("problem", problem);
    field.if_set("restarts", restarts);
  }
};

// A cycle's dose, in the status and in its record.
struct Dosage {
  std::optional<Dose> set;  // for a timed cycle there is none
  std::optional<Dose> given;
  std::optional<Word<DoseSource>> source;
  std::optional<bool> is_bound;  // whether `given` is only a lower limit; older releases did not say

  // Once a dose has had its least time, that time says nothing more of the cycle.
  [[nodiscard]] bool has_outrun(Duration least_time, Duration exposed) const { return set && exposed >= least_time; }
  void each_field(json::Fields& field) {
    field("set_dose_mj_cm2", set);
    field("dose_mj_cm2", given);
    field("dose_source", source);
    field("dose_is_bound", is_bound);
  }
};

// A cycle's time and dose as people are shown them, for programs that draw them.
struct Figures {
  Figures(Duration exposed, std::optional<Duration> whole, bool is_complete, const Dosage& dose)
      : exposed_s{exposed / 1s} {
    if (dose.given) given = dose_on_show(*dose.given, dose.set);
    if (!whole || dose.has_outrun(*whole, exposed)) return;
    const Tally tally{exposed, *whole, is_complete};
    exposed_s = std::max<std::int64_t>(tally.given.count(), 0);
    set_s = tally.set.count();
  }
  void each_field(json::Fields& field) {
    field("exposed_s", exposed_s);
    field("set_s", set_s);
    field("dose_mj_cm2", given);
  }

  std::int64_t exposed_s;
  std::optional<std::int64_t> set_s;
  std::optional<Dose> given;
};

// The exposure that a cycle must have, if it must have one. A dose's `set` is only a forecast.
[[nodiscard]] inline std::optional<Duration> time_asked(Duration set, const Dosage& dose, Duration min_duration) {
  if (!dose.set) return set;
  return min_duration > cycle::shortest_cycle ? std::optional{min_duration} : std::nullopt;
}

// The cycle that a load is owed. Its members are those of the status.
struct Unfinished {
  std::optional<std::int64_t> record_id;
  std::optional<Word<cycle::Outcome>> outcome;
  std::optional<Word<cycle::Reason>> reason;
  std::optional<std::string> guard;
  std::optional<std::string> program;
  std::optional<std::string> label;
  Milliseconds set{};
  Milliseconds exposed{};
  Dosage dose;
  Milliseconds min_duration{};  // the set time, or for a dose the least exposure that it must have too
  void each_field(json::Fields& field) {
    field("record_id", record_id);
    field("outcome", outcome);
    field("reason", reason);
    field("guard", guard);
    field("program", program);
    field("label", label);
    field("set_ms", set);
    field("exposed_ms", exposed);
    dose.each_field(field);
    field("min_duration_ms", min_duration);
    field.added("figures", Figures{exposed, time_asked(set, dose, min_duration), false, dose});
  }
};

// What the next cycle will be recorded under.
struct Next {
  std::optional<std::string> label;
  std::optional<std::string> operator_name;
  std::optional<Milliseconds> expires_in;  // none while a cycle is under way
  void each_field(json::Fields& field) {
    field("label", label);
    field("operator", operator_name);
    field("expires_in_ms", expires_in);
  }
};

// The latest scheduled run that was refused.
struct Missed {
  WallTime at;
  std::string reason;   // the refusal's name
  std::string message;  // the program's name, a colon, and the cause

  bool operator==(const Missed&) const = default;
  // As an event has it.
  [[nodiscard]] std::string detail() const { return reason + ": " + message; }
  [[nodiscard]] static Missed from_event(WallTime at, const std::string& detail) {
    const auto end = std::min(detail.find(": "), detail.size());
    return {at, detail.substr(0, end), detail.substr(std::min(end + 2, detail.size()))};
  }
  void each_field(json::Fields& field) {
    field("at", at);
    field("reason", reason);
    field("message", message);
  }
};

struct Status {
  Word<cycle::Phase> state;
  bool lamp = false;
  Word<cycle::Door> door;
  std::optional<Fault> fault;
  std::vector<Warning> warnings;
  std::vector<DisplayHealth> displays;
  std::string selected_program;
  std::int64_t door_noise = 0;
  bool simulated = false;
  bool stopping = false;
  std::vector<Guard> guards;
  bool door_must_open = false;
  bool about_to_light = false;
  std::optional<Milliseconds> armed_for;
  std::optional<std::string> remote_refusal;  // the reason that a remote start or resume would be given now
  std::optional<std::int64_t> epoch;          // see Resume
  std::optional<Unfinished> unfinished;
  std::optional<Glance> glance;
  std::vector<Word<Check>> due;
  std::optional<Next> next;
  std::optional<Missed> missed;

  // The rest describe the cycle under way, or the last one until it is acknowledged.
  std::optional<std::int64_t> cycle;
  std::optional<std::int64_t> record_id;
  std::optional<Word<cycle::Outcome>> outcome;
  std::optional<Word<cycle::Reason>> reason;
  std::optional<std::string> guard;
  std::optional<Word<cycle::Evidence>> evidence;
  std::optional<std::string> program;
  std::optional<std::string> label;
  std::optional<std::string> operator_name;
  std::optional<WallTime> started_at;
  Milliseconds set{};
  Milliseconds exposed{};
  Milliseconds remaining{};
  Milliseconds min_duration{};  // see Unfinished
  std::optional<Milliseconds> lights_in;
  std::optional<Milliseconds> expires_in;
  Dosage dose{.is_bound = false};
  std::optional<Irradiance> irradiance;

  // Every other outcome is NOT FINISHED, including one that this release does not know.
  [[nodiscard]] bool is_complete() const { return outcome == cycle::Outcome::completed; }
  void each_field(json::Fields& field) {
    field("state", state);
    field("program", program);
    field("set_ms", set);
    field("exposed_ms", exposed);
    field("remaining_ms", remaining);
    field("lamp", lamp);
    field("door", door);
    field("fault", fault);
    field("warnings", warnings);
    field("displays", displays);
    field("cycle", cycle);
    field("outcome", outcome);
    field("reason", reason);
    field("label", label);
    field("started_at", started_at);
    field("lights_in_ms", lights_in);
    field("expires_in_ms", expires_in);
    field("selected_program", selected_program);
    field("door_noise", door_noise);
    field("simulated", simulated);
    field("stopping", stopping);
    dose.each_field(field);
    field("irradiance_mw_cm2", irradiance);
    field("evidence", evidence);
    field("record_id", record_id);
    field.added("guards", guards);
    field("guard", guard);
    field.added("door_must_open", door_must_open);
    field.added("about_to_light", about_to_light);
    field("armed_for_ms", armed_for);
    field("remote_refusal", remote_refusal);
    field("epoch", epoch);
    field("unfinished", unfinished);
    field.added("min_duration_ms", min_duration);
    field.added("due", due);
    field("operator", operator_name);
    field("next", next);
    field("missed", missed);
    field("glance", glance);
    field.added("figures", Figures{exposed, time_asked(set, dose, min_duration), is_complete(), dose});
  }
};

struct Info {
  std::string version;
  std::string name;
  std::string id;
  std::optional<Word<Language>> language;
  std::vector<std::string> controls;  // what a person at the cabinet can press
  void each_field(json::Fields& field) {
    field("version", version);
    field("name", name);
    field("id", id);
    field("language", language);
    field.added("controls", controls);
  }
};

struct Program {
  std::string name;
  std::optional<Milliseconds> duration;  // a program has either this or a dose
  std::optional<Dose> dose;
  bool is_default = false;
  std::optional<Milliseconds> max_duration;  // that the dose may take
  std::optional<Milliseconds> min_duration;
  std::optional<Dose> min_dose;  // that a timed program must have too
  void each_field(json::Fields& field) {
    field("name", name);
    field("duration_ms", duration);
    field("default", is_default);
    field.if_set("dose_mj_cm2", dose);
    field.if_set("max_duration_ms", max_duration);
    field.if_set("min_duration_ms", min_duration);
    field.if_set("min_dose_mj_cm2", min_dose);
  }
};

struct Programs {
  std::vector<Program> programs;
  Milliseconds max_on{};
  void each_field(json::Fields& field) {
    field("programs", programs);
    field("max_on_ms", max_on);
  }
};

}  // namespace sterild::protocol
