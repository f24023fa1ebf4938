#pragma once

#include "daemon/protocol/records.hpp"

// Notes, proof, exports and backups. docs/methods.md explains each field.
namespace sterild::protocol {

struct Note {
  std::optional<std::int64_t> cycle;
  std::string text;
  void each_field(json::Fields& field) {
    field.if_set("cycle", cycle, 1, highest_id);
    field("text", text);
  }
};

// With neither, it asks for the settings that are in force.
struct SettingsRequest {
  std::optional<std::int64_t> cycle;
  std::optional<std::int64_t> id;
  void each_field(json::Fields& field) {
    field.if_set("cycle", cycle, 1, highest_id);
    field.if_set("id", id, 1, highest_id);
  }
};

// The signed end of the chain. `text` is all that `verify` needs, and the rest is taken from it.
struct Checkpoint {
  std::string cabinet;
  std::int64_t entries = 0;
  WallTime at;
  std::string key;  // its fingerprint
  std::string text;
  void each_field(json::Fields& field) {
    field("cabinet", cabinet);
    field("entries", entries);
    field("at", at);
    field("key", key);
    field("text", text);
  }
};

struct LatestCheckpoint {
  std::optional<Checkpoint> checkpoint;  // none if the records have never been written
  void each_field(json::Fields& field) { field("checkpoint", checkpoint); }
};

struct Flaw {
  std::string problem;  // changed, removed, inserted, missing_end, unsigned, damaged or not_reached
  std::string record;   // cycle, event, settings, entry or file
  std::optional<std::int64_t> id;
  std::string message;
  void each_field(json::Fields& field) {
    field("problem", problem);
    field("record", record);
    field("id", id);
    field("message", message);
  }
};

struct VerifyRequest {
  std::optional<std::int64_t> id;  // of the verification to go on with; without it, one is begun
  std::optional<std::string> against;
  void each_field(json::Fields& field) {
    field.if_set("id", id, 1, highest_id);
    field.if_set("against", against);
  }
};

// Nothing but `id` means anything until it is `done`.
struct Verification {
  static constexpr std::size_t most_listed = 20;

  std::int64_t id = 0;
  bool done = false;
  bool ok = false;
  std::int64_t cycles = 0;
  std::int64_t events = 0;
  std::int64_t sealed_late = 0;
  std::int64_t unsealed = 0;  // in a backup that was made while older records were being sealed
  bool has_unsaved = false;   // records that wait in the daemon's memory, and so were not checked
  std::int64_t flaw_count = 0;
  std::vector<Flaw> flaws;          // the first
  std::vector<EventRecord> breaks;  // the latest losses, restores and changes of the key
  std::optional<Checkpoint> checkpoint;
  std::optional<Checkpoint> against;
  void each_field(json::Fields& field) {
    field("id", id);
    field("done", done);
    field("ok", ok);
    field("cycles", cycles);
    field("events", events);
    field("sealed_late", sealed_late);
    field("unsealed", unsealed);
    field("has_unsaved", has_unsaved);
    field("flaw_count", flaw_count);
    field("flaws", flaws);
    field("breaks", breaks);
    field("checkpoint", checkpoint);
    field("against", against);
  }
};

struct ExportRequest {
  std::optional<std::int64_t> id;  // of the export to go on with; without it, one is begun
  std::optional<std::string> since;
  std::optional<std::string> until;
  std::optional<Language> language;
  void each_field(json::Fields& field) {
    field.if_set("id", id, 1, highest_id);
    field.if_set("since", since);
    field.if_set("until", until);
    field.if_set("language", language);
  }
};

struct ExportPiece {
  std::int64_t id = 0;
  std::optional<std::string> file;  // none while the records are being verified
  std::string hex;                  // that file's next bytes
  bool done = false;
  std::optional<Verification> verification;  // with the last piece
  void each_field(json::Fields& field) {
    field("id", id);
    field("file", file);
    field("hex", hex);
    field("done", done);
    field("verification", verification);
  }
};

struct BackupRequest {
  std::optional<std::int64_t> id;  // of the backup to go on with; without it, one is begun
  void each_field(json::Fields& field) { field.if_set("id", id, 1, highest_id); }
};

struct BackupPiece {
  std::int64_t id = 0;
  std::string hex;  // the file's next bytes, if any are ready
  bool done = false;
  void each_field(json::Fields& field) {
    field("id", id);
    field("hex", hex);
    field("done", done);
  }
};

// What the settings say of the daily backup.
struct BackupPlan {
  std::optional<std::string> to;  // none if they ask for no backup
  std::int64_t keep = 0;
  std::optional<std::string> apart_from;  // the state directory, whose file system the target must not be on
  void each_field(json::Fields& field) {
    field("to", to);
    field("keep", keep);
    field("apart_from", apart_from);
  }
};

struct BackupResult {
  bool ok = false;
  std::string detail;
  void each_field(json::Fields& field) {
    field("ok", ok);
    field("detail", detail);
  }
};

}  // namespace sterild::protocol
