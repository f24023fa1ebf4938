#include "daemon/records/take_over.hpp"

#include <fmt/core.h>

#include "daemon/records/database.hpp"
#include "daemon/records/schema.hpp"
#include "daemon/records/stored_state.hpp"

namespace sterild::records {
namespace {

template <typename T>
void read_state_row(Database& database, std::string_view name, T& value) {
  auto rows = database.query("SELECT value FROM state WHERE name = ?", name);
  if (!rows.next_row()) throw DatabaseError{fmt::format("it has lost its {}", name), true};
  rows.read(value);
}

std::optional<StoredCycle> unfinished_cycle_in(Database& database) {
  auto rows = database.query(R"(
    SELECT program, label, started_at, set_ms, set_dose_mj_cm2, exposed_ms, dose_mj_cm2, outcome FROM cycles
    WHERE key = (SELECT value FROM state WHERE name = 'unfinished'))");
  if (!rows.next_row()) return std::nullopt;
  StoredCycle cycle;
  const auto read = [&](auto&... members) { (rows.read(members), ...); };
  read(cycle.program, cycle.label, cycle.started_at, cycle.set, cycle.set_dose, cycle.exposed, cycle.dose,
       cycle.outcome);
  return cycle;
}

SafetyState state_in(Database database) {
  const auto version = schema_version(database);
  if (version == 0) throw DatabaseError{"it is empty", false};
  if (version != 1) throw std::invalid_argument{"the file is missing"};

  StoredState stored{.unfinished = unfinished_cycle_in(database)};
  read_state_row(database, "latched", stored.latched);
  read_state_row(database, "lamp_ms", stored.lamp_time);
  read_state_row(database, "lamp_starts", stored.lamp_starts);
  read_state_row(database, "lamp_fitted_at", stored.lamp_fitted_at);
  read_state_row(database, "relay_operations", stored.relay_operations);
  // A cycle that was stopped before any exposure says nothing of the lamp.
  stored.last_seen_dark =
      database.value("SELECT fault FROM cycles WHERE exposed_ms > 0 OR fault = 'lamp_dark' ORDER BY id DESC LIMIT 1") ==
      "lamp_dark";
  return state_from(stored);
}

}  // namespace

SafetyState take_over_from(const std::filesystem::path& records) try {
  try {
    return state_in(Database{records});
  } catch (const DatabaseError& /*error*/) {
    // No daemon is writing, so whoever holds a lock is only reading. This also retries a read that failed once.
    return state_in(Database{records, Database::Access::read_despite_locks});
  }
} catch (const DatabaseError& error) {
  throw std::invalid_argument{
      fmt::format("the file is missing, and {} can't stand in for it: {}", records.string(), error.what())};
}

}  // namespace sterild::records
