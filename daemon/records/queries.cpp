#include "daemon/records/queries.hpp"

#include <fmt/core.h>
#include <pwd.h>

#include <array>

namespace sterild::records {
namespace {

using protocol::Column;
using protocol::CycleRecord;
using protocol::EventRecord;
using protocol::SettingsRecord;

// A list for SQL, of what `words` makes of each of the record's columns.
template <typename Record>
std::string sql_list(std::string (*words)(const Column&), bool for_writing = false) {
  std::string list;
  Record any;
  any.each_column([&](const Column& column, const auto& /*member*/) {
    if (column.is_written || !for_writing) list += ", " + words(column);
  });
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
  try {
    while (rows.next_row())
      records.emplace_back().each_column([&](const Column& /*column*/, auto& member) { rows.read(member); });
  } catch (const WrongValue& wrong) {
    throw WrongValue{
        fmt::format("in number {}, {}; run `sterilctl verify`", json::write(records.back().id).line(), wrong.what())};
  }
  return records;
}

// In `sql`, {names} and {values} stand for the record's columns. `more` are for the parameters after those.
template <typename Record, typename... Values>
void write(Database& database, std::string_view sql, Record record, const Values&... more) {
  auto statement = database.query(fmt::format(fmt::runtime(sql), fmt::arg("names", sql_list<Record>(stored_name, true)),
                                              fmt::arg("values", sql_list<Record>(as_written, true))));
  record.each_column([&](const Column& column, const auto& member) {
    if (column.is_written) statement.bind(member);
  });
  (statement.bind(more), ...);
  statement.next_row();
}

std::string in_period(std::string_view time) {
  return fmt::format("(?2 IS NULL OR {0} >= ?2) AND (?3 IS NULL OR {0} < ?3)", time);
}

// Only the conditions that apply are written out, so that SQLite can use its indexes.
template <typename Record>
protocol::Page<Record> page_of(Database& database, std::string sql, const char* time_column, const Filter& filter) {
  if (filter.before) sql += " AND id < ?1";
  if (filter.since || filter.until) {
    const auto of_its_cycles = fmt::format(R"(
      EXISTS (SELECT 1 FROM cycles c WHERE c.id = cycle AND {0})
      OR (kind = 'commissioning' AND id IN (SELECT commissioning FROM cycles WHERE {0})))",
                                           in_period("started_at"));
    sql += fmt::format(" AND ({} OR {})", in_period(time_column), filter.with_cycles ? of_its_cycles : "0");
  }
  if (filter.outcome) sql += " AND outcome = ?4";
  if (filter.is_unfinished) sql += " AND outcome != 'completed'";
  if (filter.label) sql += " AND has_words(label, ?5)";
  if (filter.operator_name) sql += " AND has_words(operator, ?6)";
  if (filter.kind) sql += " AND kind = ?7";
  if (filter.cycle) sql += " AND cycle = ?8";
  sql += filter.after ? " AND id > ?9 ORDER BY id" : " ORDER BY id DESC";
  protocol::Page<Record> page{select<Record>(database, sql + " LIMIT ?10", filter.before, filter.since, filter.until,
                                             std::optional<Word<cycle::Outcome>>{filter.outcome}, filter.label,
                                             filter.operator_name, filter.kind, filter.cycle, filter.after,
                                             filter.limit + 1)};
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

// The id of a record that has been removed is not given again, so that its entry goes on telling of it.
std::int64_t last_id_of(Database& database, Sealed kind) {
  const auto in_table = database.value<std::int64_t>(fmt::format("SELECT max(id) FROM {}", table_of(kind)));
  const auto in_chain =
      database.value<std::int64_t>("SELECT CAST(max(id) AS INTEGER) FROM sealed_chain WHERE record = ? AND id < ?",
                                   name_of(kind), protocol::highest_id / 2);
  return std::max(in_table.value_or(0), in_chain.value_or(0));
}

std::vector<std::string> changes_between(const SettingsRecord& before, const SettingsRecord& after) {
  std::map<std::string, std::array<std::optional<std::string>, 2>> values;
  for (std::size_t side = 0; const auto* settings : {&before, &after}) {
    for (const auto& [key, value] : settings->values.members()) values[key].at(side) = value.text();
    values["name"].at(side) = settings->name;
    values["(the cabinet's id)"].at(side) = settings->cabinet_id;
    values["(sterild's release)"].at(side++) = settings->version;
  }
  std::vector<std::string> changes;
  for (const auto& [key, both] : values) {
    if (both[0] != both[1])
      changes.push_back(fmt::format("{}: {} -> {}", key, both[0].value_or("(none)"), both[1].value_or("(none)")));
  }
  return changes;
}

// The whole of both settings is on record, so a long list may be cut short.
std::string list_of_changes(const std::vector<std::string>& changes) {
  constexpr std::size_t longest = 2000;
  if (changes.empty()) return "only their order has changed";
  std::string list;
  for (auto left = changes.size(); const auto& change : changes) {
    if (list.size() + change.size() > longest) return fmt::format("{}and {} more", list, left);
    list += change + (--left > 0 ? "; " : "");
  }
  return list;
}

}  // namespace

// The row goes in with no outcome and is then updated, so that one trigger counts every outcome.
void save_cycle(const Transaction& transaction, const CycleRow& row, const SettingsRow& settings) {
  auto& database = transaction.database;
  auto cycle = row.record;
  if (row.uid) cycle.user = user_named_by(row.uid);
  const auto id = id_of_cycle(database, row.key);
  cycle.id = id ? *id : std::max(transaction.used.cycle, last_id_of(database, Sealed::cycle)) + 1;
  if (!id) {
    const auto settings_id = save_settings(transaction, settings);
    auto begun = cycle;
    begun.outcome.reset();
    write(database, "INSERT INTO cycles ({names}, key, lightings, settings, after_event) VALUES ({values}, ?, 0, ?, ?)",
          begun, row.key, settings_id, last_id_of(database, Sealed::event));
  }
  write(database,
        "UPDATE cycles SET ({names}, lightings, most_dose_mj_cm2, dose_basis) = ({values}, ?, ?, ?) WHERE key = ?",
        cycle, row.lightings, row.most_dose, row.basis, row.key);
  for (const auto& [exposed, irradiance] : row.new_samples)
    database.change("INSERT OR IGNORE INTO samples VALUES (?, ?, ?)", cycle.id, exposed, irradiance);
  if (cycle.outcome) transaction.seal(Sealed::cycle, cycle.id);
}

std::int64_t save_event(const Transaction& transaction, const EventRow& row) {
  auto& database = transaction.database;
  if (const auto id = database.value<std::int64_t>("SELECT id FROM events WHERE key = ?", row.key)) return *id;
  auto event = row.record;
  event.id = std::max(transaction.used.event, last_id_of(database, Sealed::event)) + 1;
  if (row.uid) event.user = user_named_by(row.uid);
  if (row.cycle_key) event.cycle = id_of_cycle(database, *row.cycle_key);
  write(database, "INSERT INTO events ({names}, key) VALUES ({values}, ?)", event, row.key);
  transaction.seal(Sealed::event, event.id);
  return event.id;
}

std::int64_t save_settings(const Transaction& transaction, const SettingsRow& row) {
  auto& database = transaction.database;
  auto settings = row.record;
  if (const auto id = database.value<std::int64_t>(R"(
        SELECT id FROM settings_history WHERE key = ? OR (id = (SELECT max(id) FROM settings_history)
          AND (name, cabinet_id, version, json) = (?, ?, ?, ?)))",
                                                   row.event.key, settings.name, settings.cabinet_id, settings.version,
                                                   settings.values))
    return *id;
  std::optional<std::string> changes;
  try {
    if (const auto latest = stored_settings(database, std::nullopt))
      changes = list_of_changes(changes_between(*latest, settings));
  } catch (const WrongValue& /*altered*/) {
    changes = "the settings before these can't be read";
  }
  if (changes) {
    auto event = row.event;
    event.record.detail = event.record.detail.value_or("") + ": " + *changes;
    settings.event = save_event(transaction, event);
  }
  settings.id = last_id_of(database, Sealed::settings) + 1;
  write(database, "INSERT INTO settings_history ({names}, key) VALUES ({values}, ?)", settings, row.event.key);
  transaction.seal(Sealed::settings, *settings.id);
  return *settings.id;
}

LastIds last_ids_in(Database& database) {
  return {last_id_of(database, Sealed::cycle), last_id_of(database, Sealed::event)};
}

// One that has an entry had ended, and has been altered. It is left as it is, for `verify` to name.
void close_abandoned_cycles(const Transaction& transaction, const std::string& own_prefix) {
  auto& database = transaction.database;
  auto closed = database.query(R"(
    UPDATE cycles SET outcome = 'interrupted', dose_is_bound = dose_source IS NOT NULL
    WHERE outcome IS NULL AND instr(key, ?) != 1
      AND NOT EXISTS (SELECT 1 FROM sealed_chain c WHERE c.record = 'cycle' AND c.id = cycles.id) RETURNING id)",
                               own_prefix);
  std::vector<std::int64_t> ids;
  while (closed.next_row()) ids.push_back(closed.take<std::int64_t>());
  for (const auto id : ids) transaction.seal(Sealed::cycle, id);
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

std::vector<EventRecord> unseen_misses(Database& database) {
  return select<EventRecord>(database, R"(
    FROM events WHERE id IN (SELECT max(id) FROM events WHERE kind = 'missed'
      AND id > (SELECT coalesce(max(id), 0) FROM events WHERE kind = 'ack' AND detail = ?) GROUP BY detail) ORDER BY id)",
                             std::string{missed_run_ack});
}

std::optional<protocol::CycleDetail> cycle_detail(Database& database, std::int64_t id, bool or_under_way) {
  const auto found =
      select<CycleRecord>(database, "FROM cycles WHERE id = ? AND (outcome IS NOT NULL OR ?)", id, or_under_way);
  if (found.empty()) return std::nullopt;
  protocol::CycleDetail detail{found.front()};
  auto rows =
      database.query("SELECT exposed_ms, irradiance_mw_cm2 FROM samples WHERE cycle = ? ORDER BY exposed_ms", id);
  while (rows.next_row()) detail.samples.push_back({rows.take<protocol::Milliseconds>(), rows.take<Irradiance>()});

  // A cycle from an earlier release does not say which event it came after, so its time must do.
  const auto after = database.value<std::int64_t>("SELECT after_event FROM cycles WHERE id = ?", id);
  detail.preceded_by = select<EventRecord>(database,
                                           fmt::format(R"(
    FROM events WHERE id = ?1 OR id IN (
      SELECT (SELECT max(id) FROM events WHERE kind = column1 AND {})
      FROM (VALUES ('lamp_replaced'), ('selftest'), ('dose_check'))) ORDER BY id)",
                                                       after ? "id <= ?2" : "at <= ?2"),
                                           detail.record.commissioning,
                                           after.value_or(detail.record.started_at.time_since_epoch() / 1ms));

  // The first check of its commissioning that failed, unless one in this cycle or a later one had passed before that.
  const auto doubts = select<EventRecord>(database, R"(
    FROM events AS failed WHERE id = (SELECT min(id) FROM events WHERE kind = 'dose_check' AND id > ?1 AND detail LIKE 'failed%')
      AND NOT EXISTS (SELECT 1 FROM events WHERE id > ?1 AND id < failed.id AND
        (kind = 'dose_check' AND cycle >= ?2 OR kind = 'commissioning' AND detail LIKE 'factor%')))",
                                          detail.record.commissioning, id);
  if (!doubts.empty()) detail.doubted_by = doubts.front();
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

std::optional<SettingsRecord> stored_settings(Database& database, std::optional<std::int64_t> id) {
  const auto found = select<SettingsRecord>(
      database, "FROM settings_history WHERE id = coalesce(?, (SELECT max(id) FROM settings_history))", id);
  return found.empty() ? std::nullopt : std::optional{found.front()};
}

// Settings are numbered in the order of their cycles, so the search through those can stop at the first that fits.
std::optional<SettingsRecord> next_settings_of_period(Database& database, const Filter& filter, std::int64_t after) {
  const auto id = database.value<std::int64_t>(fmt::format(R"(
    SELECT min(id) FROM settings_history WHERE id > ?1 AND ({} OR
      id = (SELECT settings FROM cycles WHERE settings > ?1 AND {} ORDER BY id LIMIT 1)))",
                                                           in_period("since"), in_period("started_at")),
                                               after, filter.since, filter.until);
  return id ? stored_settings(database, id) : std::nullopt;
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
