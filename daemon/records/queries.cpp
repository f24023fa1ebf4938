#include "daemon/records/queries.hpp"

#include <pwd.h>

#include <array>

#include "daemon/values/dates.hpp"

namespace sterild::records {
namespace {

const std::string cycle_columns = R"(
  SELECT id, started_at, ended_at, clock_synchronised, program, label, started_by, user, outcome, reason, fault, set_ms, exposed_ms,
         set_dose_mj_cm2, dose_mj_cm2, dose_source, peak_irradiance_mw_cm2, pauses, lamp_ms / 3600000.0 AS lamp_hours,
         relay_ms, evidence FROM cycles )";

// Here, since looking a user up may block.
void name_user(Json& row) {
  if (row["uid"].is_null()) return;
  passwd entry{};
  passwd* found = nullptr;
  std::array<char, 4096> buffer{};
  ::getpwuid_r(row["uid"], &entry, buffer.data(), buffer.size(), &found);
  row["user"] = found != nullptr ? std::string{entry.pw_name} : row["uid"].dump();
}

Json as_shown(Json rows) {
  for (auto& row : rows) {
    for (const auto* time : {"started_at", "ended_at", "at"}) {
      if (row.contains(time) && row[time].is_number())
        row[time] = format_utc(WallTime{1ms * row[time].get<std::int64_t>()});
    }
    if (row.contains("clock_synchronised")) row["clock_synchronised"] = row["clock_synchronised"] != 0;
  }
  return rows;
}

Json page(Database& database, std::string sql, const std::string& time, const char* name, Json filter) {
  for (const auto& [key, condition] : {std::pair{"before", std::string{"id < :before"}},
                                       {"since", time + " >= :since"},
                                       {"until", time + " < :until"},
                                       {"outcome", "outcome = :outcome"}}) {
    if (!filter[key].is_null()) sql += " AND " + condition;
  }
  auto rows = database.query(sql + " ORDER BY id DESC LIMIT :limit + 1", filter);
  const bool more = rows.size() > filter["limit"];
  if (more) rows.erase(rows.size() - 1);
  const auto next = more ? rows.back()["id"] : Json();
  return {{name, as_shown(std::move(rows))}, {"next", next}};
}

}  // namespace

// The row goes in empty and is then updated, so that one trigger sees all that it adds.
void save_cycle(Database& database, Json row) {
  name_user(row);
  database.query(R"(
    INSERT OR IGNORE INTO cycles (key, program, label, started_by, user, started_at, clock_synchronised, set_ms, set_dose_mj_cm2,
                                  dose_source, exposed_ms, pauses, lightings, relay_ms, lamp_ms)
    VALUES (:key, :program, :label, :started_by, :user, :started_at, :clock_synchronised, :set_ms, :set_dose_mj_cm2,
            :dose_source, 0, 0, 0, 0, :lamp_ms))",
                 row);
  database.query(R"(
    UPDATE cycles SET ended_at = :ended_at, exposed_ms = :exposed_ms, dose_mj_cm2 = :dose_mj_cm2, peak_irradiance_mw_cm2 = :peak_irradiance_mw_cm2,
                      pauses = :pauses, lightings = :lightings, relay_ms = :relay_ms, outcome = :outcome, reason = :reason, fault = :fault,
                      evidence = :evidence
    WHERE key = :key)",
                 row);
  for (auto& sample : row["samples"]) {
    sample["key"] = row["key"];
    database.query(
        "INSERT OR IGNORE INTO samples SELECT id, :exposed_ms, :irradiance_mw_cm2 FROM cycles WHERE key = :key",
        sample);
  }
}

void save_event(Database& database, Json event) {
  name_user(event);
  database.query(
      "INSERT OR IGNORE INTO events (key, at, kind, detail, means, user) VALUES (:key, :at, :kind, :detail, :means, "
      ":user)",
      event);
}

Json state_table(Database& database) {
  auto values = Json::object();
  for (const auto& row : database.query("SELECT name, value FROM state"))
    values[row["name"].get<std::string>()] = row["value"];
  return values;
}

void close_abandoned_cycles(Database& database, const std::string& own_prefix) {
  database.query("UPDATE cycles SET outcome = 'interrupted' WHERE outcome IS NULL AND instr(key, :own) != 1",
                 {{"own", own_prefix}});
}

// A cycle that is under way has no outcome to tell yet.
Json cycles_page(Database& database, Json filter) {
  return page(database, cycle_columns + "WHERE +outcome IS NOT NULL", "started_at", "cycles", std::move(filter));
}

Json events_page(Database& database, Json filter) {
  return page(database, "SELECT id, at, kind, detail, means, user FROM events WHERE 1", "at", "events",
              std::move(filter));
}

Json cycle_detail(Database& database, std::int64_t id) {
  auto rows = as_shown(database.query(cycle_columns + "WHERE id = :id AND outcome IS NOT NULL", {{"id", id}}));
  if (rows.empty()) return {};
  rows[0]["samples"] = database.query(
      "SELECT exposed_ms, irradiance_mw_cm2 FROM samples WHERE cycle = :id ORDER BY exposed_ms", {{"id", id}});
  return rows[0];
}

// The best of each stretch of an hour or more, since a short cycle ends before its lamp is warm.
Json lamp_decline(Database& database) {
  return database.query(R"(
    SELECT lamp_ms / 3600000.0 AS lamp_hours, max(peak_irradiance_mw_cm2) AS irradiance_mw_cm2 FROM cycles
    WHERE dose_source = 'measured' AND peak_irradiance_mw_cm2 > 0 AND id >= (SELECT value FROM state WHERE name = 'lamp_first_cycle')
    GROUP BY lamp_ms / max(3600000, (SELECT lamp_ms / 200 FROM cycles ORDER BY id DESC LIMIT 1)) ORDER BY 1)");
}

}  // namespace sterild::records
