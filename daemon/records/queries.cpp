#include "daemon/records/queries.hpp"

#include <fmt/core.h>
#include <pwd.h>

#include <array>

namespace sterild::records {
namespace {

using protocol::CycleRecord;
using protocol::EventRecord;

// Each member of a record beside its column. The one list makes the SELECT, and reads its rows.
void columns(CycleRecord& cycle, const auto& column) {
  column("id", cycle.id);
  column("started_at", cycle.started_at);
  column("ended_at", cycle.ended_at);
  column("clock_synchronised", cycle.clock_synchronised);
  column("program", cycle.program);
  column("label", cycle.label);
  column("started_by", cycle.started_by);
  column("user", cycle.user);
  column("outcome", cycle.outcome);
  column("reason", cycle.reason);
  column("fault", cycle.fault);
  column("set_ms", cycle.set);
  column("exposed_ms", cycle.exposed);
  column("set_dose_mj_cm2", cycle.dose.set);
  column("dose_mj_cm2", cycle.dose.given);
  column("dose_source", cycle.dose.source);
  column("dose_is_bound", cycle.dose.is_bound);
  column("peak_irradiance_mw_cm2", cycle.peak_irradiance);
  column("pauses", cycle.pauses);
  column("lamp_ms / 3600000.0", cycle.lamp_hours);
  column("relay_ms", cycle.relay_time);
  column("evidence", cycle.evidence);
  column("guard", cycle.guard);
}

void columns(EventRecord& event, const auto& column) {
  column("id", event.id);
  column("at", event.at);
  column("kind", event.kind);
  column("detail", event.detail);
  column("means", event.means);
  column("user", event.user);
}

// `rest` is the SQL from FROM on.
template <typename Record, typename... Values>
std::vector<Record> select(Database& database, const std::string& rest, const Values&... values) {
  std::string list;
  Record any;
  columns(any, [&](const char* name, const auto& /*member*/) { list.append(list.empty() ? "" : ", ").append(name); });

  std::vector<Record> records;
  for (auto rows = database.query(fmt::format("SELECT {} {}", list, rest), values...); rows.next_row();)
    columns(records.emplace_back(), [&](const char* /*name*/, auto& member) { rows.read(member); });
  return records;
}

// Only the conditions that apply are written out, so that SQLite can use its indexes.
template <typename Record>
protocol::Page<Record> page_of(Database& database, std::string sql, const char* time_column, const Filter& filter) {
  if (filter.before) sql += " AND id < ?1";
  if (filter.since) sql += fmt::format(" AND {} >= ?2", time_column);
  if (filter.until) sql += fmt::format(" AND {} < ?3", time_column);
  if (filter.outcome) sql += " AND outcome = ?4";
  if (filter.kind) sql += " AND kind = ?5";
  sql += filter.after ? " AND id > ?6 ORDER BY id" : " ORDER BY id DESC";
  protocol::Page<Record> page{select<Record>(database, sql + " LIMIT ?7", filter.before, filter.since, filter.until,
                                             std::optional<Word<cycle::Outcome>>{filter.outcome}, filter.kind,
                                             filter.after, filter.limit + 1)};
  if (std::ssize(page.records) > filter.limit) {
    page.records.pop_back();
    page.next = page.records.back().id;
  }
  return page;
}

// Looking a user up may block, so it is done here, on the records' worker.
std::optional<std::string> user_named_by(std::optional<unsigned> uid) {
  if (!uid) return std::nullopt;
  passwd entry{};
  passwd* found = nullptr;
  std::array<char, 4096> buffer{};
  ::getpwuid_r(*uid, &entry, buffer.data(), buffer.size(), &found);
  return found != nullptr ? std::string{entry.pw_name} : std::to_string(*uid);
}

}  // namespace

// The row goes in with no outcome and is then updated, so that one trigger counts every outcome.
void save_cycle(Database& database, const CycleRow& row, const LastIds& used) {
  const auto& cycle = row.record;
  database.change(R"(
    INSERT OR IGNORE INTO cycles (id, key, program, label, started_by, user, started_at, clock_synchronised,
                                  set_ms, set_dose_mj_cm2, dose_source, lamp_ms, exposed_ms, pauses, lightings, relay_ms)
    VALUES (max(?, coalesce((SELECT max(id) FROM cycles), 0)) + 1, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0, 0, 0, 0))",
                  used.cycle, row.key, cycle.program, cycle.label, cycle.started_by,
                  row.uid ? user_named_by(row.uid) : cycle.user, cycle.started_at,
                  std::int64_t{cycle.clock_synchronised}, cycle.set, cycle.dose.set, cycle.dose.source, row.lamp_age);
  database.change(R"(
    UPDATE cycles SET ended_at = ?, exposed_ms = ?, dose_mj_cm2 = ?, peak_irradiance_mw_cm2 = ?, pauses = ?,
                      lightings = ?, relay_ms = ?, outcome = ?, reason = ?, fault = ?, evidence = ?, guard = ?,
                      dose_is_bound = ?
    WHERE key = ?)",
                  cycle.ended_at, cycle.exposed, cycle.dose.given, cycle.peak_irradiance, cycle.pauses, row.lightings,
                  cycle.relay_time, cycle.outcome, cycle.reason, cycle.fault, cycle.evidence, cycle.guard,
                  std::int64_t{cycle.dose.is_bound == true}, row.key);
  for (const auto& [exposed, irradiance] : row.new_samples)
    database.change("INSERT OR IGNORE INTO samples SELECT id, ?, ? FROM cycles WHERE key = ?", exposed, irradiance,
                    row.key);
}

void save_event(Database& database, const EventRow& row, const LastIds& used) {
  const auto& event = row.record;
  database.change(R"(
    INSERT OR IGNORE INTO events (id, key, at, kind, detail, means, user)
    VALUES (max(?, coalesce((SELECT max(id) FROM events), 0)) + 1, ?, ?, ?, ?, ?, ?))",
                  used.event, row.key, event.at, event.kind, event.detail, event.means, user_named_by(row.uid));
}

LastIds last_ids_in(Database& database) {
  const auto last = [&](const std::string& rows) {
    return database.value<std::int64_t>("SELECT id FROM " + rows + " ORDER BY id DESC LIMIT 1").value_or(0);
  };
  return {last("cycles"), last("events")};
}

void close_abandoned_cycles(Database& database, const std::string& own_prefix) {
  database.change(R"(
    UPDATE cycles SET outcome = 'interrupted', dose_is_bound = dose_source IS NOT NULL
    WHERE outcome IS NULL AND instr(key, ?) != 1)",
                  own_prefix);
}

std::optional<std::int64_t> id_of_cycle(Database& database, const std::string& key) {
  return database.value<std::int64_t>("SELECT id FROM cycles WHERE key = ?", key);
}

std::optional<std::int64_t> id_of_unfinished_cycle(Database& database, WallTime started_at) {
  return database.value<std::int64_t>(
      R"(
    SELECT id FROM cycles WHERE id > (SELECT max(id) FROM cycles) - 1000 AND started_at = ? AND +outcome IS NOT 'completed'
    ORDER BY id DESC LIMIT 1)",
      started_at);
}

OutcomeCounts count_outcomes(Database& database) {
  OutcomeCounts counts;
  for (const auto name : words_of<cycle::Outcome>())
    counts[name] =
        database.value<std::int64_t>("SELECT CAST(value AS INTEGER) FROM state WHERE name = ?", name).value_or(0);
  return counts;
}

// The `+` keeps SQLite from using the index of outcomes where the order of ids serves better.
protocol::Page<CycleRecord> cycles_page(Database& database, const Filter& filter) {
  return page_of<CycleRecord>(database, "FROM cycles WHERE +outcome IS NOT NULL", "started_at", filter);
}

protocol::Page<EventRecord> events_page(Database& database, const Filter& filter) {
  return page_of<EventRecord>(database, "FROM events WHERE 1", "at", filter);
}

std::optional<protocol::CycleDetail> cycle_detail(Database& database, std::int64_t id) {
  const auto found = select<CycleRecord>(database, "FROM cycles WHERE id = ? AND outcome IS NOT NULL", id);
  if (found.empty()) return std::nullopt;
  protocol::CycleDetail detail{found.front()};
  auto rows =
      database.query("SELECT exposed_ms, irradiance_mw_cm2 FROM samples WHERE cycle = ? ORDER BY exposed_ms", id);
  while (rows.next_row()) detail.samples.push_back({rows.take<protocol::Milliseconds>(), rows.take<Irradiance>()});
  return detail;
}

// Each point is the best of a stretch of an hour or more, since a short cycle ends before its lamp is warm.
std::vector<protocol::DeclinePoint> lamp_decline(Database& database) {
  auto rows = database.query(R"(
    SELECT lamp_ms / 3600000.0, max(irradiance_mw_cm2) FROM lamp_peaks
    GROUP BY hour / ((SELECT max(hour) FROM lamp_peaks) / 200 + 1) ORDER BY 1)");
  std::vector<protocol::DeclinePoint> points;
  while (rows.next_row()) points.push_back({rows.take<double>(), rows.take<Irradiance>()});
  return points;
}

}  // namespace sterild::records
