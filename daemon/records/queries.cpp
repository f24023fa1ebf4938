#include "daemon/records/queries.hpp"

#include <fmt/core.h>
#include <pwd.h>

#include <array>

namespace sterild::records {
namespace {

using protocol::Column;
using protocol::CycleRecord;
using protocol::EventRecord;

// A list for SQL, of what `words` makes of each of the record's columns.
template <typename Record>
std::string sql_list(std::string (*words)(const Column&)) {
  std::string list;
  Record any;
  any.each_column([&](const Column& column, const auto& /*member*/) { list += ", " + words(column); });
  return list.substr(2);
}

std::string stored_name(const Column& column) { return std::string{column.stored_as}; }

std::string as_read(const Column& column) {
  return column.stored_scale == 1 ? stored_name(column)
                                  : fmt::format("{} / {}.0", column.stored_as, column.stored_scale);
}

std::string as_written(const Column& column) {
  return column.stored_scale == 1 ? "?" : fmt::format("round(? * {})", column.stored_scale);
}

// `rest` is the SQL from FROM on.
template <typename Record, typename... Values>
std::vector<Record> select(Database& database, const std::string& rest, const Values&... values) {
  std::vector<Record> records;
  auto rows = database.query(fmt::format("SELECT {} {}", sql_list<Record>(as_read), rest), values...);
  while (rows.next_row())
    records.emplace_back().each_column([&](const Column& /*column*/, auto& member) { rows.read(member); });
  return records;
}

// In `sql`, {names} and {values} stand for the record's columns. `more` are for the parameters after those.
template <typename Record, typename... Values>
void write(Database& database, std::string_view sql, Record record, const Values&... more) {
  auto statement = database.query(fmt::format(fmt::runtime(sql), fmt::arg("names", sql_list<Record>(stored_name)),
                                              fmt::arg("values", sql_list<Record>(as_written))));
  record.each_column([&](const Column& /*column*/, const auto& member) { statement.bind(member); });
  (statement.bind(more), ...);
  statement.next_row();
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
  auto cycle = row.record;
  if (row.uid) cycle.user = user_named_by(row.uid);
  const auto id = id_of_cycle(database, row.key);
  cycle.id = id ? *id : std::max(used.cycle, last_ids_in(database).cycle) + 1;
  if (!id) {
    auto begun = cycle;
    begun.outcome.reset();
    write(database, "INSERT INTO cycles ({names}, key, lightings) VALUES ({values}, ?, 0)", begun, row.key);
  }
  write(database,
        "UPDATE cycles SET ({names}, lightings, most_dose_mj_cm2, dose_basis) = ({values}, ?, ?, ?) WHERE key = ?",
        cycle, row.lightings, row.most_dose, row.basis, row.key);
  for (const auto& [exposed, irradiance] : row.new_samples)
    database.change("INSERT OR IGNORE INTO samples SELECT id, ?, ? FROM cycles WHERE key = ?", exposed, irradiance,
                    row.key);
}

void save_event(Database& database, const EventRow& row, const LastIds& used) {
  auto event = row.record;
  event.id = std::max(used.event, last_ids_in(database).event) + 1;
  event.user = user_named_by(row.uid);
  write(database, "INSERT OR IGNORE INTO events ({names}, key) VALUES ({values}, ?)", event, row.key);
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

std::optional<dose::ReferenceCycle> reference_cycle(Database& database, std::int64_t id) {
  const auto found = select<CycleRecord>(database, "FROM cycles WHERE id = ? AND outcome IS NOT NULL", id);
  if (found.empty()) return std::nullopt;
  return dose::ReferenceCycle{found.front(),
                              database.value<Dose>("SELECT most_dose_mj_cm2 FROM cycles WHERE id = ?", id),
                              database.value("SELECT dose_basis FROM cycles WHERE id = ?", id)};
}

EventRecord saved_event(Database& database, const std::string& key) {
  const auto found = select<EventRecord>(database, "FROM events WHERE key = ?", key);
  if (found.empty()) throw DatabaseError{"an event that was just saved is missing", false};
  return found.front();
}

dose::Ledger ledger_copy(Database& database) {
  const auto text = database.value("SELECT value FROM state WHERE name = 'dose'");
  return text ? json::read<dose::Ledger>(json::Value::parse(*text, json::Limits{})) : dose::Ledger{};
}

void save_ledger_copy(Database& database, const dose::Ledger& ledger) {
  database.change("INSERT OR REPLACE INTO state VALUES ('dose', ?)", json::write(ledger).line());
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
