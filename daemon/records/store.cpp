#include "daemon/records/store.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/records/queries.hpp"
#include "daemon/records/schema.hpp"
#include "daemon/records/set_aside.hpp"
#include "hal/files.hpp"

namespace sterild::records {

std::optional<std::string> Store::write(const std::vector<Change>& changes) try {
  has_progressed_ = false;
  waiting_.insert(waiting_.end(), changes.begin(), changes.end());
  use([&](Database& database) {
    if (waiting_.empty()) return;
    database.transaction([&] {
      for (const auto& each : waiting_) each(database, last_ids_.get());
    });
    last_ids_.raise_to(last_ids_in(database));
  });
  waiting_.clear();
  return std::nullopt;
} catch (const std::exception& error) {
  return fmt::format("{}: {}", file_.string(), error.what());
}

// After any failure the file is opened afresh: one that was opened on a read-only disk would stay read-only. SQLite
// calls a single failed read corruption too, so damage must show twice.
void Store::use(const std::function<void(Database&)>& work) {
  for (int attempt = 1;; ++attempt) {
    try {
      if (!database_) open();
      work(*database_);
      return database_->leave_wal_mode();
    } catch (const DatabaseError& error) {
      if (file_.empty()) throw;
      give_up_backups();
      database_.reset();
      if (!error.damaged() || attempt > 2) throw;
      if (attempt == 2) begin_anew(error.what());
    }
  }
}

void Store::read(const std::function<void(Database&)>& work) {
  use([&](Database& database) {
    database.interruptibly([&] { work(database); },
                           [this] { return has_progressed_ = true, write_is_waiting_.load(); });
  });
}

void Store::begin_backup(std::int64_t number, const Origin& origin) {
  constexpr std::size_t most_backups = 4;
  if (backups_.size() == most_backups) backups_.erase(backups_.begin());
  use([&](Database& database) { backups_.try_emplace(number, database, origin); });
}

// The backup is out of the map while it works, so one that throws is dropped.
Backup::Piece Store::continue_backup(std::int64_t number) {
  auto backup = backups_.extract(number);
  if (!backup)
    throw std::runtime_error{"this backup was given up, for being idle or for four newer ones; begin another"};
  auto piece = backup.mapped().next();
  if (!piece.is_last) backups_.insert(std::move(backup));
  return piece;
}

// SQLite takes a file of length zero for a new database, and says nothing. An empty one that this daemon has made
// itself, on a full disk, is no loss.
void Store::open() {
  std::error_code unknown;
  const bool exists = hal::may_exist(file_);
  const bool was_there = std::exchange(has_history_, false) || (exists && !was_opened_);
  if (was_there && !file_.empty() && (!exists || std::filesystem::file_size(file_, unknown) == 0))
    loss_ = fmt::format("the records in {} were found {}; the history begins anew", file_.string(),
                        exists ? "empty" : "missing");
  was_opened_ = true;
  migrate(database_.emplace(file_));
  has_history_ = true;
}

void Store::begin_anew(const std::string& why) {
  const auto name = set_aside(file_).string();
  std::error_code no_journal;
  for (const auto* journal : {"-journal", "-wal"})
    std::filesystem::rename(file_.string() + journal, name + journal, no_journal);
  has_history_ = false;
  loss_ = fmt::format("the records were damaged ({}), and are kept as {}; the history begins anew", why, name);
}

}  // namespace sterild::records
