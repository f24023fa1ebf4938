#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

#include "daemon/values/json.hpp"
#include "daemon/values/word.hpp"
#include "hal/light.hpp"

struct sqlite3;
struct sqlite3_stmt;

// SQLite, with typed values. Every function throws DatabaseError.
namespace sterild::records {

// The two bytes of a file's header from here on are 2 in WAL mode, and otherwise 1.
constexpr std::size_t wal_mark_offset = 18;

class DatabaseError : public std::runtime_error {
 public:
  DatabaseError(const std::string& message, bool damaged) : std::runtime_error{message}, damaged_{damaged} {}

  // Whether the file's content is at fault, and not a disk that is full, read-only or failing.
  [[nodiscard]] bool damaged() const { return damaged_; }

 private:
  bool damaged_;
};

// A column holds what sterild would not have written there.
struct WrongValue : DatabaseError {
  explicit WrongValue(const std::string& message) : DatabaseError{message, false} {}
};

// Thrown in place of DatabaseError by work that was told to give way. Nothing is wrong with the file.
struct GaveWay : std::exception {};

struct Blob {
  std::string bytes;
};

// A statement's parameters are bound in order, and so are the columns of each row read. Times are stored in
// milliseconds, and those of the wall clock count from 1970 UTC.
class Statement {
 public:
  Statement(sqlite3* connection, const std::string& sql);

  void bind(std::int64_t number);
  void bind(double number);
  void bind(std::same_as<bool> auto truth) { bind(std::int64_t{truth}); }
  void bind(std::string_view text);
  void bind(const Blob& blob);
  void bind(const json::Value& value) { bind(value.line()); }
  void bind(std::chrono::milliseconds time) { bind(time.count()); }
  void bind(WallTime time) { bind(std::chrono::floor<std::chrono::milliseconds>(time.time_since_epoch())); }
  void bind(Dose dose) { bind(dose.mj_per_cm2); }
  void bind(Irradiance irradiance) { bind(irradiance.mw_per_cm2); }
  template <typename Enum>
  void bind(const Word<Enum>& word) {
    bind(word.text());
  }
  template <typename T>
  void bind(const std::optional<T>& value) {
    value ? bind(*value) : void(++bound_);  // a parameter that is left unbound is null
  }

  // Makes the statement ready to run again, with these parameters.
  template <typename... Values>
  Statement& anew(const Values&... values) {
    reset();
    (bind(values), ...);
    return *this;
  }

  // Runs the statement up to its next row, and returns false if there is none.
  bool next_row();

  // read() throws if the column holds another type, so that a damaged value never passes for zero.
  void read(std::int64_t& number);
  void read(double& number);
  void read(std::string& text);
  void read(Blob& blob);  // takes a value of any type
  void read(json::Value& value);
  void read(bool& truth) { truth = take<std::int64_t>() != 0; }
  void read(std::chrono::milliseconds& time) { time = std::chrono::milliseconds{take<std::int64_t>()}; }
  void read(WallTime& time);
  void read(Dose& dose) { read(dose.mj_per_cm2); }
  void read(Irradiance& irradiance) { read(irradiance.mw_per_cm2); }
  template <typename Enum>
  void read(Word<Enum>& word) {
    word = Word<Enum>{take<std::string>()};
  }
  template <typename T>
  void read(std::optional<T>& value) {
    if (!skips_null()) read(value.emplace());
  }

  template <typename T>
  [[nodiscard]] T take() {
    T value{};
    read(value);
    return value;
  }

  // Runs the statement, and gives `sink` bytes that differ for any two results. A null adds nothing, so that a row's
  // bytes stay the same when its table gains a column. Returns whether there was a row.
  bool pour_rows(const std::function<void(std::string_view)>& sink);

 private:
  void reset();
  [[nodiscard]] bool skips_null();
  // Returns the next column's index, if the column holds a value of one of those types.
  int next_column(int type, int other_type = 0);

  sqlite3* connection_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
  int bound_ = 0;
  int column_ = 0;
};

// Values are given beside the SQL, one for each `?`, and never become part of it. The SQL may call has_words(), which
// is the function of quoting.hpp. Only one thread at a time may use a database.
class Database {
 public:
  enum class Access : std::uint8_t { read_and_write, read, read_despite_locks };

  // An empty path is a database in memory.
  explicit Database(const std::filesystem::path& file, Access access = Access::read_and_write);

  [[nodiscard]] sqlite3* handle() { return connection_.get(); }

  void script(const std::string& sql);

  template <typename... Values>
  [[nodiscard]] Statement query(const std::string& sql, const Values&... values) {
    Statement statement{connection_.get(), sql};
    (statement.bind(values), ...);
    return statement;
  }

  template <typename... Values>
  void change(const std::string& sql, const Values&... values) {
    query(sql, values...).next_row();
  }

  // The first column of the first row. Nullopt if there is no row, or that column is null.
  template <typename T = std::string, typename... Values>
  [[nodiscard]] std::optional<T> value(const std::string& sql, const Values&... values) {
    auto rows = query(sql, values...);
    return rows.next_row() ? rows.template take<std::optional<T>>() : std::nullopt;
  }

  // All of `work` is on the disk when this returns, or none of it is.
  void transaction(const std::function<void()>& work) { within("BEGIN IMMEDIATE", work); }
  // All that `work` reads is of one moment.
  void snapshot(const std::function<void()>& work) { within("BEGIN", work); }

  // Grows with each row that this connection writes.
  [[nodiscard]] std::int64_t rows_changed() const;

  // Runs `work`, asks `must_give_way` again and again meanwhile, and throws GaveWay as soon as that says yes.
  void interruptibly(const std::function<void()>& work, std::function<bool()> must_give_way);

  // Another program may have put the file in WAL mode, where the newest records are in a second file that a copy or a
  // restore would miss. This can't be undone while that program has the file open.
  void leave_wal_mode();

 private:
  void within(const char* begin, const std::function<void()>& work);

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

}  // namespace sterild::records
