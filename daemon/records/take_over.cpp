#include "daemon/records/take_over.hpp"

#include <fmt/core.h>

#include "daemon/records/queries.hpp"
#include "daemon/records/rows.hpp"

namespace sterild::records {
namespace {

SafetyState state_in(Database database) {
  const auto version = database.value("PRAGMA user_version");
  if (version == 0) throw DatabaseError{"it is empty", false};
  if (version != 1) throw std::invalid_argument{"the file is missing"};

  const auto values = state_table(database);
  SafetyState state{.latched = faults_named(values.at("latched")), .usage = usage_from(values)};
  const auto unfinished = database.query("SELECT * FROM cycles WHERE key = :unfinished", values);
  if (!unfinished.empty()) state.unfinished = unfinished_from(unfinished.front());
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
    // No daemon is writing, so whoever holds a lock is only looking. A single failed read gets its second try too.
    return state_in(Database{records, Database::Access::read_despite_locks});
  }
} catch (const DatabaseError& error) {
  throw std::invalid_argument{
      fmt::format("the file is missing, and {} can't stand in for it: {}", records.string(), error.what())};
}

}  // namespace sterild::records
