#include "daemon/records/store.hpp"

#include <fmt/core.h>

#include <utility>

#include "daemon/records/queries.hpp"
#include "daemon/records/schema.hpp"
#include "daemon/records/set_aside.hpp"
#include "hal/files.hpp"

namespace sterild::records {

std::optional<std::string> Store::write(const std::vector<Change>& changes, const Stamp& now) try {
  has_progressed_ = false;
  waiting_.insert(waiting_.end(), changes.begin(), changes.end());
  use([&](Database& database) {
    if (waiting_.empty() && !unrecorded_loss_) return;
    commit(database, now, [&](const Transaction& transaction) {
      for (const auto& each : waiting_) each(transaction);
    });
  });
  waiting_.clear();
  return std::nullopt;
} catch (const std::exception& error) {
  return fmt::format("{}: {}", file_.string(), error.what());
}

bool Store::seal_older(const Stamp& now) {
  bool has_any = false;
  use([&](Database& database) {
    has_any = has_older_to_seal(database);
    if (!has_any) return;
    commit(database, now, [this](const Transaction& transaction) {
      transaction.seal_older([this] { return has_progressed_ = true, write_is_waiting_.load(); });
    });
  });
  return has_any;
}

// The chain's end is kept outside the file only once it is in the file, so a kill between the two raises no alarm.
void Store::commit(Database& database, const Stamp& now, const Change& change) {
  end_ = sealer_.write(database, last_ids_.get(), now, unrecorded_loss_, change);
  unrecorded_loss_.reset();
  auto ids = last_ids_in(database);
  ids.checkpoint = end_;
  last_ids_.raise_to(ids);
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

void Store::begin_backup(std::int64_t number, const Origin& origin, WallTime now) {
  constexpr std::size_t most_backups = 4;
  if (backups_.size() == most_backups) backups_.erase(backups_.begin());
  const auto mark = [=, this](Database& copy) { sealer_.alter_copy(copy, now, [&] { set_origin(copy, origin); }); };
  use([&](Database& database) { backups_.try_emplace(number, database, mark); });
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
    loss_ = unrecorded_loss_ = fmt::format("the records in {} were found {}; the history begins anew", file_.string(),
                                           exists ? "empty" : "missing");
  was_opened_ = true;
  sealer_.forget();
  if (unrecorded_loss_) end_.reset();
  migrate(database_.emplace(file_));
  has_history_ = true;
}

void Store::begin_anew(const std::string& why) {
  const auto name = set_aside(file_).string();
  std::error_code no_journal;
  for (const auto* journal : {"-journal", "-wal"})
    std::filesystem::rename(file_.string() + journal, name + journal, no_journal);
  has_history_ = false;
  loss_ = unrecorded_loss_ =
      fmt::format("the records were damaged ({}), and are kept as {}; the history begins anew", why, name);
}

}  // namespace sterild::records
