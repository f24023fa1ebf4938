#include "daemon/records/schema.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

namespace sterild::records {
namespace {

constexpr int application_id = 0x53544552;  // "STER"

// The schema's version is how many of these have run. One that has been released never changes.
// Times are milliseconds, and those of the wall clock count from 1970 UTC. Triggers keep the totals, so that starting
// up reads no history, and so that writing a row twice counts it once.
constexpr std::array migrations{
    R"(
CREATE TABLE cycles (
  id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE,
  program TEXT, label TEXT, started_by TEXT NOT NULL, user TEXT,
  started_at INTEGER NOT NULL, ended_at INTEGER, clock_synchronised INTEGER NOT NULL,
  set_ms INTEGER, exposed_ms INTEGER NOT NULL,
  set_dose_mj_cm2 REAL, dose_mj_cm2 REAL, dose_source TEXT, peak_irradiance_mw_cm2 REAL,
  pauses INTEGER NOT NULL, lightings INTEGER NOT NULL, relay_ms INTEGER NOT NULL, lamp_ms INTEGER,
  outcome TEXT, reason TEXT, fault TEXT);
CREATE INDEX cycles_by_outcome ON cycles (outcome);
CREATE INDEX measured_cycles ON cycles (id) WHERE dose_source = 'measured' AND peak_irradiance_mw_cm2 > 0;

CREATE TABLE samples (
  cycle INTEGER NOT NULL REFERENCES cycles, exposed_ms INTEGER NOT NULL, irradiance_mw_cm2 REAL NOT NULL,
  PRIMARY KEY (cycle, exposed_ms)) WITHOUT ROWID;

CREATE TABLE events (
  id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, at INTEGER NOT NULL, kind TEXT NOT NULL, detail TEXT,
  means TEXT, user TEXT);

CREATE TABLE state (name TEXT PRIMARY KEY, value) WITHOUT ROWID;
INSERT INTO state VALUES
  ('lamp_ms', 0), ('lamp_starts', 0), ('relay_operations', 0), ('lamp_fitted_at', NULL), ('lamp_first_cycle', 1),
  ('completed', 0), ('stopped', 0), ('expired', 0), ('interrupted', 0), ('fault', 0),
  ('latched', ''), ('unfinished', NULL);

CREATE TRIGGER count_use AFTER UPDATE ON cycles BEGIN
  UPDATE state SET value = value + new.relay_ms - old.relay_ms WHERE name = 'lamp_ms';
  UPDATE state SET value = value + new.lightings - old.lightings WHERE name IN ('lamp_starts', 'relay_operations');
  UPDATE state SET value = value + 1 WHERE name = new.outcome AND old.outcome IS NULL;
END;

CREATE TRIGGER count_lamp AFTER INSERT ON events WHEN new.kind = 'lamp_replaced' BEGIN
  UPDATE state SET value = 0 WHERE name IN ('lamp_ms', 'lamp_starts');
  UPDATE state SET value = new.at WHERE name = 'lamp_fitted_at';
  UPDATE state SET value = (SELECT coalesce(max(id), 0) + 1 FROM cycles) WHERE name = 'lamp_first_cycle';
END;

CREATE TRIGGER count_relay AFTER INSERT ON events WHEN new.kind = 'relay_replaced' BEGIN
  UPDATE state SET value = 0 WHERE name = 'relay_operations';
END;
)",
    // The safety state moves to a file of its own. Its rows in `state` stay as they were, and are no longer kept up.
    R"(
ALTER TABLE cycles ADD COLUMN evidence TEXT;

DROP TRIGGER count_use;
CREATE TRIGGER count_outcome AFTER UPDATE ON cycles WHEN old.outcome IS NULL BEGIN
  UPDATE state SET value = value + 1 WHERE name = new.outcome;
END;

DROP TRIGGER count_lamp;
CREATE TRIGGER mark_new_lamp AFTER INSERT ON events WHEN new.kind = 'lamp_replaced' BEGIN
  UPDATE state SET value = (SELECT coalesce(max(id), 0) + 1 FROM cycles) WHERE name = 'lamp_first_cycle';
END;

DROP TRIGGER count_relay;
)",
    R"(
ALTER TABLE cycles ADD COLUMN guard TEXT;
CREATE INDEX events_by_kind ON events (kind);
)",
    // The last two columns are for a cycle that is used as a reference; see dose::ReferenceCycle. `lamp_peaks` has the
    // present lamp's highest irradiance in each hour of its life, so that its decline is known without the history.
    R"(
ALTER TABLE cycles ADD COLUMN dose_is_bound INTEGER;
ALTER TABLE cycles ADD COLUMN commissioning INTEGER;
ALTER TABLE cycles ADD COLUMN sensor_dose_mj_cm2 REAL;
ALTER TABLE cycles ADD COLUMN trial INTEGER;
ALTER TABLE cycles ADD COLUMN most_dose_mj_cm2 REAL;
ALTER TABLE cycles ADD COLUMN dose_basis TEXT;

CREATE TABLE lamp_peaks (hour INTEGER PRIMARY KEY, lamp_ms INTEGER NOT NULL, irradiance_mw_cm2 REAL NOT NULL);
INSERT INTO lamp_peaks SELECT CAST(lamp_ms / 3600000 AS INTEGER), lamp_ms, max(peak_irradiance_mw_cm2) FROM cycles
  WHERE dose_source = 'measured' AND peak_irradiance_mw_cm2 > 0 AND lamp_ms IS NOT NULL
    AND id >= (SELECT value FROM state WHERE name = 'lamp_first_cycle') GROUP BY 1;
DROP INDEX IF EXISTS measured_cycles;

CREATE TRIGGER note_peak AFTER UPDATE OF peak_irradiance_mw_cm2 ON cycles
WHEN new.dose_source = 'measured' AND new.peak_irradiance_mw_cm2 > 0 AND new.lamp_ms IS NOT NULL
  AND new.id >= (SELECT value FROM state WHERE name = 'lamp_first_cycle') BEGIN
  INSERT INTO lamp_peaks VALUES (new.lamp_ms / 3600000, new.lamp_ms, new.peak_irradiance_mw_cm2)
  ON CONFLICT DO UPDATE SET lamp_ms = excluded.lamp_ms, irradiance_mw_cm2 = excluded.irradiance_mw_cm2
  WHERE excluded.irradiance_mw_cm2 > irradiance_mw_cm2;
END;

CREATE TRIGGER forget_peaks AFTER INSERT ON events WHEN new.kind = 'lamp_replaced' BEGIN
  DELETE FROM lamp_peaks;
END;
)",
    // See chain.hpp. `after_event` is the last event before the cycle, since a clock can't be relied on to tell that. A
    // peak is now noted as its cycle ends, so that `lamp_peaks` changes only when the chain grows.
    R"(
ALTER TABLE cycles ADD COLUMN operator TEXT;
ALTER TABLE cycles ADD COLUMN end_clock_synchronised INTEGER;
ALTER TABLE cycles ADD COLUMN settings INTEGER;
ALTER TABLE cycles ADD COLUMN still_owed INTEGER;
ALTER TABLE cycles ADD COLUMN clock TEXT;
ALTER TABLE cycles ADD COLUMN scheduled_for INTEGER;
ALTER TABLE cycles ADD COLUMN after_event INTEGER;
ALTER TABLE events ADD COLUMN cycle INTEGER;
ALTER TABLE events ADD COLUMN clock_synchronised INTEGER;
CREATE INDEX events_by_cycle ON events (cycle) WHERE cycle IS NOT NULL;

CREATE TABLE settings_history (
  id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, since INTEGER NOT NULL, clock_synchronised INTEGER NOT NULL,
  event INTEGER, name TEXT NOT NULL, cabinet_id TEXT NOT NULL, version TEXT NOT NULL, json TEXT NOT NULL);

CREATE TABLE sealed_chain (
  entry INTEGER PRIMARY KEY, record TEXT NOT NULL, id INTEGER NOT NULL, digest BLOB NOT NULL, hash BLOB NOT NULL);
CREATE INDEX sealed_records ON sealed_chain (record, id);
INSERT INTO state VALUES ('seal', 'none');

DROP TRIGGER note_peak;
CREATE TRIGGER note_last_peak AFTER UPDATE OF outcome ON cycles
WHEN new.outcome IS NOT NULL AND new.dose_source = 'measured' AND new.peak_irradiance_mw_cm2 > 0
  AND new.lamp_ms IS NOT NULL AND new.id >= (SELECT value FROM state WHERE name = 'lamp_first_cycle') BEGIN
  INSERT INTO lamp_peaks VALUES (new.lamp_ms / 3600000, new.lamp_ms, new.peak_irradiance_mw_cm2)
  ON CONFLICT DO UPDATE SET lamp_ms = excluded.lamp_ms, irradiance_mw_cm2 = excluded.irradiance_mw_cm2
  WHERE excluded.irradiance_mw_cm2 > irradiance_mw_cm2;
END;
)"};

using Names = std::set<std::string>;

Names names_in(Database& database, const std::string& sql) {
  Names names;
  for (auto rows = database.query(sql); rows.next_row();) names.insert(rows.take<std::string>());
  return names;
}

// Other tables, indexes and views are left out, since people may add their own.
struct Shape {
  explicit Shape(Database& database)
      : columns{names_in(database, R"(
          SELECT t.name || '.' || c.name FROM sqlite_schema t, pragma_table_info(t.name) c
          WHERE t.name IN ('cycles', 'samples', 'events', 'state', 'lamp_peaks', 'settings_history', 'sealed_chain'))")},
        triggers{names_in(database, "SELECT name FROM sqlite_schema WHERE type = 'trigger'")} {}

  Names columns;
  Names triggers;
};

// A dump drops `application_id` and `user_version`. So the database is compared with what each migration makes.
std::size_t version_by_shape(Database& database) {
  const Shape found{database};
  Database sample{{}};
  for (std::size_t version = 1; version <= migrations.size(); ++version) {
    sample.script(migrations[version - 1]);
    const Shape known{sample};
    if (found.columns == known.columns && std::ranges::includes(found.triggers, known.triggers)) return version;
  }
  if (const Shape latest{sample};
      found.columns != latest.columns && std::ranges::includes(found.columns, latest.columns))
    return migrations.size() + 1;
  throw DatabaseError{"it is not a database of sterild's", true};
}

bool is_marked(Database& database) {
  return database.value<std::int64_t>("PRAGMA application_id") == application_id &&
         database.value<std::int64_t>("PRAGMA user_version") != 0;
}

}  // namespace

std::size_t schema_version(Database& database) {
  const auto stated = static_cast<std::size_t>(*database.value<std::int64_t>("PRAGMA user_version"));
  if (is_marked(database) || stated > migrations.size()) return stated;
  return database.value<std::int64_t>("SELECT count(*) FROM sqlite_schema") == 0 ? 0 : version_by_shape(database);
}

std::size_t known_schema_version(Database& database) {
  const auto version = schema_version(database);
  if (version <= migrations.size()) return version;
  throw DatabaseError{
      fmt::format("it is from a later release (schema {}; this one knows {}), and is left untouched; upgrade sterild",
                  version, migrations.size()),
      false};
}

void migrate(Database& database) {
  const auto version = known_schema_version(database);

  // With a rollback journal, this is what makes a commit outlast a power cut.
  database.script("PRAGMA synchronous = EXTRA; PRAGMA cache_size = -128");
  if (version == migrations.size() && is_marked(database)) return;
  database.transaction([&] {
    for (auto step = version; step < migrations.size(); ++step) database.script(migrations[step]);
    database.script(
        fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", application_id, migrations.size()));
  });
}

}  // namespace sterild::records
