#include "daemon/records/database.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <array>
#include <bit>
#include <fstream>
#include <vector>

#include "daemon/records/set_aside.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/error.hpp"
#include "hal/files.hpp"

namespace sterild::records {
namespace {

void check(sqlite3* connection, int result) {
  if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE) return;
  if (result == SQLITE_INTERRUPT) throw GaveWay{};
  // Our SQL is right, so a plain error means that a table or a column has gone.
  throw DatabaseError{sqlite3_errmsg(connection),
                      result == SQLITE_CORRUPT || result == SQLITE_NOTADB || result == SQLITE_ERROR};
}

// SQLite applies any write-ahead log that it finds beside a file. Beside one that is not in WAL mode, the log belongs
// to the file that was there before a restore, and would undo the restore.
void set_foreign_log_aside(const std::filesystem::path& file) try {
  const auto log = file.string() + "-wal";
  if (file.empty() || !hal::may_exist(log)) return;
  std::array<char, wal_mark_offset + 1> header{};
  if (std::ifstream{file}.read(header.data(), header.size()) && header.back() == 1) set_aside(log);
} catch (const hal::Error& error) {
  throw DatabaseError{error.what(), false};
}

void call_has_words(sqlite3_context* call, int /*count*/, sqlite3_value** values) {
  const auto text_at = [&](int place) {
    const auto* bytes = reinterpret_cast<const char*>(sqlite3_value_text(values[place]));
    return std::string_view{bytes != nullptr ? bytes : ""};
  };
  sqlite3_result_int(call, text::has_words(text_at(0), text_at(1)) ? 1 : 0);
}

std::string_view column_bytes(sqlite3_stmt* statement, int column) {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
  return {bytes != nullptr ? bytes : "", static_cast<std::size_t>(sqlite3_column_bytes(statement, column))};
}

// A value is its column's name, a zero, SQLite's number for its type, and then eight bytes with the lowest first. Those
// are the number itself, or the length of the bytes that follow. docs/records.md fixes this form for all releases.
void append_value(std::string& out, std::string_view name, sqlite3_stmt* statement, int column) {
  const int type = sqlite3_column_type(statement, column);
  if (type == SQLITE_NULL) return;
  const auto bytes = type == SQLITE_TEXT || type == SQLITE_BLOB ? column_bytes(statement, column) : "";
  std::uint64_t number = bytes.size();
  if (type == SQLITE_INTEGER) number = static_cast<std::uint64_t>(sqlite3_column_int64(statement, column));
  if (type == SQLITE_FLOAT) number = std::bit_cast<std::uint64_t>(sqlite3_column_double(statement, column));
  std::array<char, 10> head{0, static_cast<char>(type)};
  for (std::size_t place = 2; place < head.size(); ++place, number >>= 8U) head[place] = static_cast<char>(number);
  out.append(name).append(head.data(), head.size()).append(bytes);
}

}  // namespace

Statement::Statement(sqlite3* connection, const std::string& sql)
    : connection_{connection}, statement_{nullptr, sqlite3_finalize} {
  sqlite3_stmt* prepared = nullptr;
  check(connection, sqlite3_prepare_v2(connection, sql.c_str(), -1, &prepared, nullptr));
  statement_.reset(prepared);
}

void Statement::bind(std::int64_t number) {
  check(connection_, sqlite3_bind_int64(statement_.get(), ++bound_, number));
}

void Statement::bind(double number) { check(connection_, sqlite3_bind_double(statement_.get(), ++bound_, number)); }

void Statement::bind(std::string_view text) {
  const char* bytes = text.empty() ? "" : text.data();  // SQLite takes a null pointer for NULL
  check(connection_, sqlite3_bind_text(statement_.get(), ++bound_, bytes, static_cast<int>(text.size()),
                                       SQLITE_TRANSIENT));  // NOLINT(performance-no-int-to-ptr): SQLite's own macro
}

void Statement::bind(const Blob& blob) {
  check(connection_,
        sqlite3_bind_blob(statement_.get(), ++bound_, blob.bytes.data(), static_cast<int>(blob.bytes.size()),
                          SQLITE_TRANSIENT));  // NOLINT(performance-no-int-to-ptr): SQLite's own macro
}

void Statement::reset() {
  sqlite3_reset(statement_.get());
  sqlite3_clear_bindings(statement_.get());
  bound_ = 0;
}

bool Statement::pour_rows(const std::function<void(std::string_view)>& sink) {
  constexpr std::size_t bytes_at_a_time = 4096;
  if (!next_row()) return false;
  std::vector<std::string_view> names(static_cast<std::size_t>(sqlite3_column_count(statement_.get())));
  for (int column = 0; auto& name : names) name = sqlite3_column_name(statement_.get(), column++);
  std::string bytes;
  do {
    for (int column = 0; const auto name : names) append_value(bytes, name, statement_.get(), column++);
    bytes += '\n';
    if (bytes.size() < bytes_at_a_time) continue;
    sink(bytes);
    bytes.clear();
  } while (next_row());
  sink(bytes);
  return true;
}

bool Statement::next_row() {
  const int result = sqlite3_step(statement_.get());
  check(connection_, result);
  column_ = 0;
  return result == SQLITE_ROW;
}

bool Statement::skips_null() {
  const bool is_null = sqlite3_column_type(statement_.get(), column_) == SQLITE_NULL;
  if (is_null) ++column_;
  return is_null;
}

int Statement::next_column(int type, int other_type) {
  if (const int found = sqlite3_column_type(statement_.get(), column_); found == type || found == other_type)
    return column_++;
  throw WrongValue{fmt::format("{} holds a value of the wrong type", sqlite3_column_name(statement_.get(), column_))};
}

void Statement::read(std::int64_t& number) {
  number = sqlite3_column_int64(statement_.get(), next_column(SQLITE_INTEGER));
}

void Statement::read(double& number) {
  number = sqlite3_column_double(statement_.get(), next_column(SQLITE_FLOAT, SQLITE_INTEGER));
}

void Statement::read(std::string& text) {
  text = reinterpret_cast<const char*>(sqlite3_column_text(statement_.get(), next_column(SQLITE_TEXT)));
}

void Statement::read(Blob& blob) { blob.bytes = column_bytes(statement_.get(), column_++); }

void Statement::read(json::Value& value) try {
  value = json::Value::parse(take<std::string>());
} catch (const std::invalid_argument& wrong) {
  throw WrongValue{wrong.what()};
}

void Statement::read(WallTime& time) {
  const auto count = take<std::int64_t>();
  if (count < 0 || count > Duration::max() / 1ms) throw WrongValue{"a time in it is impossible"};
  time = WallTime{1ms * count};
}

Database::Database(const std::filesystem::path& file, Access access) : connection_{nullptr, sqlite3_close} {
  if (access != Access::read) set_foreign_log_aside(file);
  sqlite3* opened = nullptr;
  const bool locks = access != Access::read_despite_locks;
  const int mode = access == Access::read_and_write ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY;
  const int result = sqlite3_open_v2(file.empty() ? ":memory:" : std::filesystem::absolute(file).c_str(), &opened,
                                     mode | SQLITE_OPEN_NOMUTEX, locks ? nullptr : "unix-none");
  connection_.reset(opened);
  check(opened, result);
  sqlite3_busy_timeout(opened, 1000);  // someone may be reading the file with the sqlite3 shell
  check(opened,
        sqlite3_create_function(opened, "has_words", 2, SQLITE_UTF8, nullptr, &call_has_words, nullptr, nullptr));
  if (!locks) script("PRAGMA locking_mode = EXCLUSIVE");  // only so can a file in WAL mode be read without locks
}

void Database::script(const std::string& sql) {
  check(connection_.get(), sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

void Database::interruptibly(const std::function<void()>& work, std::function<bool()> must_give_way) {
  constexpr int steps_between_questions = 1000;
  const auto ask = [](void* question) { return (*static_cast<std::function<bool()>*>(question))() ? 1 : 0; };
  const auto stop_asking = [](sqlite3* connection) { sqlite3_progress_handler(connection, 0, nullptr, nullptr); };
  const std::unique_ptr<sqlite3, decltype(stop_asking)> asking{connection_.get()};
  sqlite3_progress_handler(asking.get(), steps_between_questions, ask, &must_give_way);
  work();
}

void Database::leave_wal_mode() {
  if (value("PRAGMA journal_mode") == "wal")
    sqlite3_exec(connection_.get(), "PRAGMA journal_mode = DELETE", nullptr, nullptr, nullptr);
}

std::int64_t Database::rows_changed() const { return sqlite3_total_changes64(connection_.get()); }

void Database::within(const char* begin, const std::function<void()>& work) {
  script(begin);
  try {
    work();
    script("COMMIT");
  } catch (...) {
    sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);  // some errors have rolled back already
    throw;
  }
}

}  // namespace sterild::records
