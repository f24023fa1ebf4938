#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>

#include "daemon/protocol/json.hpp"

struct sqlite3;

namespace sterild::records {

class DatabaseError : public std::runtime_error {
 public:
  DatabaseError(const std::string& message, bool damaged) : std::runtime_error{message}, damaged_{damaged} {}

  // As opposed to a disk that is full, read-only or failing.
  [[nodiscard]] bool damaged() const { return damaged_; }

 private:
  bool damaged_;
};

// An SQLite connection. Values go in and come out as JSON, and never become part of the SQL. All throws DatabaseError.
class Database {
 public:
  enum class Access : std::uint8_t { read_and_write, read_despite_locks };

  // An empty path is a database in memory.
  explicit Database(const std::filesystem::path& file, Access access = Access::read_and_write);

  void script(const std::string& sql);

  // `:name` in the SQL is that member of `values`, or null. Returns an object for each row.
  Json query(const std::string& sql, const Json& values = Json::object());

  // The first column of the first row, or null.
  [[nodiscard]] Json value(const std::string& sql, const Json& values = Json::object());

  // All of `work` is on the disk when this returns, or none of it is.
  void transaction(const std::function<void()>& work);

 private:
  void check(int result) const;

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

}  // namespace sterild::records
