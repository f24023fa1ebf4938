#include "daemon/records/database.hpp"

#include <sqlite3.h>

namespace sterild::records {
namespace {

int bind_value(sqlite3_stmt* statement, int index, const Json& value) {
  if (value.is_null()) return sqlite3_bind_null(statement, index);
  if (value.is_boolean()) return sqlite3_bind_int(statement, index, value.get<bool>() ? 1 : 0);
  if (value.is_number_integer()) return sqlite3_bind_int64(statement, index, value.get<sqlite3_int64>());
  if (value.is_number()) return sqlite3_bind_double(statement, index, value.get<double>());
  const auto& text = value.get_ref<const std::string&>();
  return sqlite3_bind_text(statement, index, text.data(), static_cast<int>(text.size()),
                           nullptr);  // it outlives the statement
}

Json column_value(sqlite3_stmt* statement, int column) {
  switch (sqlite3_column_type(statement, column)) {
    case SQLITE_INTEGER: return sqlite3_column_int64(statement, column);
    case SQLITE_FLOAT: return sqlite3_column_double(statement, column);
    case SQLITE_TEXT: return reinterpret_cast<const char*>(sqlite3_column_text(statement, column));
    default: return {};
  }
}

}  // namespace

Database::Database(const std::filesystem::path& file, Access access) : connection_{nullptr, sqlite3_close} {
  sqlite3* opened = nullptr;
  const bool writes = access == Access::read_and_write;
  const int result = sqlite3_open_v2(file.empty() ? ":memory:" : std::filesystem::absolute(file).c_str(), &opened,
                                     writes ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY,
                                     writes ? nullptr : "unix-none");
  connection_.reset(opened);
  check(result);
  sqlite3_busy_timeout(opened, 1000);  // someone may be reading it with the sqlite3 shell
}

void Database::check(int result) const {
  if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE) return;
  // Our SQL is right, so a plain error is a table or a column that has gone.
  throw DatabaseError{sqlite3_errmsg(connection_.get()),
                      result == SQLITE_CORRUPT || result == SQLITE_NOTADB || result == SQLITE_ERROR};
}

void Database::script(const std::string& sql) {
  check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

Json Database::query(const std::string& sql, const Json& values) {
  sqlite3_stmt* prepared = nullptr;
  check(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &prepared, nullptr));
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> owner{prepared, sqlite3_finalize};
  for (int index = 1; index <= sqlite3_bind_parameter_count(prepared); ++index) {
    const auto value = values.find(sqlite3_bind_parameter_name(prepared, index) + 1);
    if (value != values.end()) check(bind_value(prepared, index, *value));
  }

  auto rows = Json::array();
  int result = 0;
  while ((result = sqlite3_step(prepared)) == SQLITE_ROW) {
    auto& row = rows.emplace_back();
    for (int column = 0; column < sqlite3_column_count(prepared); ++column)
      row[sqlite3_column_name(prepared, column)] = column_value(prepared, column);
  }
  check(result);
  return rows;
}

Json Database::value(const std::string& sql, const Json& values) {
  const auto rows = query(sql, values);
  return rows.empty() ? Json() : rows.front().front();
}

void Database::transaction(const std::function<void()>& work) {
  script("BEGIN IMMEDIATE");
  try {
    work();
    script("COMMIT");
  } catch (...) {
    sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);  // some errors have done that already
    throw;
  }
}

}  // namespace sterild::records
