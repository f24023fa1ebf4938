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
};

struct Fault {
  Word<cycle::Fault> code;
  std::string message;
  bool cause_remains = false;
  std::optional<std::string> guard;
};

struct Guard {
  std::string name;
  bool safe = false;
  std::optional<Milliseconds> safe_in;  // while it reads safe, what is left of its `clear_for`
};

struct DisplayHealth {
  std::string name;
  std::string model;
  bool ok = true;
  std::optional<std::string> condition;
  std::optional<std::string> problem;
  std::optional<std::int64_t> restarts;
};

// A cycle's dose, in the status and in its record.
struct Dosage {
  std::optional<Dose> set;  // for a timed cycle there is none
  std::optional<Dose> given;
  std::optional<Word<DoseSource>> source;
  std::optional<bool> is_bound;  // whether `given` is only a lower limit; older releases did not say
};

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

  // The rest describe the cycle under way, or the last one until it is acknowledged.
  std::optional<std::int64_t> cycle;
  std::optional<std::int64_t> record_id;
  std::optional<Word<cycle::Outcome>> outcome;
  std::optional<Word<cycle::Reason>> reason;
  std::optional<std::string> guard;
  std::optional<Word<cycle::Evidence>> evidence;
  std::optional<std::string> program;
  std::optional<std::string> label;
  std::optional<WallTime> started_at;
  Milliseconds set{};
  Milliseconds exposed{};
  Milliseconds remaining{};
  std::optional<Milliseconds> lights_in;
  std::optional<Milliseconds> expires_in;
  Dosage dose{.is_bound = false};
  std::optional<Irradiance> irradiance;

  // Every other outcome is NOT FINISHED, including one that this release does not know.
  [[nodiscard]] bool is_complete() const { return outcome == cycle::Outcome::completed; }
};

struct Info {
  std::string version;
  std::string name;
  std::string id;
  std::optional<Word<Language>> language;
};

struct Program {
  std::string name;
  std::optional<Milliseconds> duration;  // a program has either this or a dose
  std::optional<Dose> dose;
  bool is_default = false;
  std::optional<Milliseconds> max_duration;  // that the dose may take
  std::optional<Milliseconds> min_duration;
};

struct Programs {
  std::vector<Program> programs;
  Milliseconds max_on{};
};

void fields(json::Fields& field, Warning& warning);
void fields(json::Fields& field, Dosage& dose);
void fields(json::Fields& field, Status& status);
void fields(json::Fields& field, Info& info);
void fields(json::Fields& field, Programs& list);

}  // namespace sterild::protocol
