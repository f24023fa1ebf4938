#include "daemon/records/backup.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sqlite3.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <filesystem>

#include "hal/error.hpp"

namespace sterild::records {
namespace {

constexpr int pages_in_a_step = 128;
// In hexadecimal, this stays well within what the socket queues for a client.
constexpr std::size_t bytes_in_a_piece = std::size_t{48} * 1024;

}  // namespace

std::optional<Origin> origin_of(Database& database) {
  const auto id = database.value("SELECT CAST(value AS TEXT) FROM state WHERE name = 'backup_of'");
  if (!id) return std::nullopt;
  return Origin{
      *id, database.value("SELECT CAST(value AS TEXT) FROM state WHERE name = 'backup_note'").value_or("a backup")};
}

std::optional<Origin> take_origin(Database& database) {
  auto origin = origin_of(database);
  if (origin) database.change("DELETE FROM state WHERE name IN ('backup_of', 'backup_note')");
  return origin;
}

void set_origin(Database& database, const Origin& origin) {
  database.change("INSERT OR REPLACE INTO state VALUES ('backup_of', ?), ('backup_note', ?)", origin.cabinet_id,
                  origin.description);
}

Backup::Backup(Database& source, std::function<void(Database&)> mark)
    : mark_{std::move(mark)}, copying_{nullptr, sqlite3_backup_finish} {
  auto name = (std::filesystem::temp_directory_path() / "sterild-backup-XXXXXX").string();
  file_ = hal::FileDescriptor{::mkostemp(name.data(), O_CLOEXEC)};
  if (const int error_number = errno; !file_) throw hal::failure(error_number, "make a temporary copy in " + name);
  try {
    for (auto* connection : {&receiver_, &copy_})
      connection->emplace(name).script("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -128");
    copying_.reset(sqlite3_backup_init(receiver_->handle(), "main", source.handle(), "main"));
  } catch (const DatabaseError& /*error*/) {  // NOLINT(bugprone-empty-catch): reported below, once the name is gone
  }
  ::unlink(name.c_str());
  if (!copying_) throw std::runtime_error{"cannot open a temporary copy in " + name};
}

Backup::Piece Backup::next() {
  if (copy_) return copying_ ? copy_some_pages() : check_some_rows(), Piece{};
  std::string bytes(bytes_in_a_piece, '\0');
  const auto count = ::read(file_.get(), bytes.data(), bytes.size());
  if (const int error_number = errno; count < 0) throw hal::failure(error_number, "read the temporary copy");
  bytes.resize(static_cast<std::size_t>(count));
  return {bytes, count == 0};
}

void Backup::copy_some_pages() {
  const int result = sqlite3_backup_step(copying_.get(), pages_in_a_step);
  if (result == SQLITE_OK) return;
  copying_.reset();
  receiver_.reset();
  if (result != SQLITE_DONE)
    throw std::runtime_error{
        fmt::format("cannot copy them to the daemon's temporary directory: {}", sqlite3_errstr(result))};
  // The copy of a file in WAL mode says that it is in that mode too, though all of it is in the one file.
  if (::pwrite(file_.get(), "\1\1", 2, wal_mark_offset) < 0) throw hal::failure(errno, "write the temporary copy");
}

// Pages are copied as they are, damaged or not. SQLite's own check can't be done in steps, so each table is read
// through.
void Backup::check_some_rows() try {
  constexpr std::array tables{std::pair{"cycles", "id"}, std::pair{"events", "id"}, std::pair{"samples", "cycle"},
                              std::pair{"settings_history", "id"}, std::pair{"sealed_chain", "entry"}};
  if (checked_tables_ == tables.size()) {
    mark_(*copy_);
    return copy_.reset();
  }
  const auto [table, key] = tables.at(checked_tables_);
  const auto last = copy_->value<std::int64_t>(
      fmt::format("SELECT max({1}) FROM (SELECT {1} FROM {0} NOT INDEXED WHERE {1} > ? ORDER BY {1} LIMIT 5000)", table,
                  key),
      checked_key_);
  checked_key_ = last.value_or(0);
  if (!last) ++checked_tables_;
} catch (const DatabaseError& error) {
  throw std::runtime_error{
      fmt::format("{} ({})", error.damaged() ? "they are damaged, so no backup was made" : "cannot check their copy",
                  error.what())};
}

}  // namespace sterild::records
