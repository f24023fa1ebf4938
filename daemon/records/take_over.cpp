#include "daemon/records/take_over.hpp"

#include <fmt/core.h>

#include "daemon/records/database.hpp"
#include "daemon/records/schema.hpp"

namespace sterild::records {
namespace {

using protocol::Milliseconds;

template <typename T>
T state_row(Database& database, std::string_view name) {
  auto rows = database.query("SELECT value FROM state WHERE name = ?", name);
  if (!rows.next_row()) throw DatabaseError{fmt::format("it has lost its {}", name), true};
  T value{};
  rows.read(value);
  return value;
}

// The columns have the names and the units of the file's fields.
std::optional<UnfinishedCycle> unfinished_cycle_in(Database& database) {
  const auto cycle = database.value(R"(
    SELECT json_object('program', program, 'label', label, 'started_at', started_at, 'set_ms', set_ms, 'outcome', outcome,
                       'set_dose_mj_cm2', set_dose_mj_cm2, 'exposed_ms', exposed_ms, 'dose_mj_cm2', dose_mj_cm2)
    FROM cycles WHERE key = (SELECT value FROM state WHERE name = 'unfinished'))");
  return cycle ? std::optional{json::read<UnfinishedCycle>(json::Value::parse(*cycle))} : std::nullopt;
}

SafetyState state_in(Database database) {
  const auto version = schema_version(database);
  if (version == 0) throw DatabaseError{"it is empty", false};
  if (version != 1) throw std::invalid_argument{"the file is missing"};

  SafetyState state{.unfinished = unfinished_cycle_in(database)};
  state.latched = faults_named(state_row<std::string>(database, "latched"));
  state.under_way = state.unfinished && !state.unfinished->outcome;
  auto& usage = state.usage;
  usage.lamp_time = checked_time(state_row<Milliseconds>(database, "lamp_ms"));
  usage.lamp_starts = state_row<std::int64_t>(database, "lamp_starts");
  if (const auto at = state_row<std::optional<Milliseconds>>(database, "lamp_fitted_at"))
    usage.lamp_fitted_at = WallTime{checked_time(*at)};
  usage.relay_operations = state_row<std::int64_t>(database, "relay_operations");
  // A cycle that was stopped before any exposure says nothing of the lamp.
  state.last_seen_dark =
      database.value("SELECT fault FROM cycles WHERE exposed_ms > 0 OR fault = 'lamp_dark' ORDER BY id DESC LIMIT 1") ==
      "lamp_dark";
  return state;
}

}  // namespace

SafetyState take_over_from(const std::filesystem::path& records) try {
  try {
    return state_in(Database{records});
  } catch (const DatabaseError& /*error*/) {
    // No daemon is writing, so whoever holds a lock is only reading. This also retries a read that failed once.
    return state_in(Database{records, Database::Access::read_despite_locks});
  }
} catch (const std::range_error& impossible) {
  throw std::invalid_argument{impossible.what()};
} catch (const DatabaseError& error) {
  throw std::invalid_argument{
      fmt::format("the file is missing, and {} can't stand in for it: {}", records.string(), error.what())};
}

}  // namespace sterild::records
