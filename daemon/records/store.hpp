#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "daemon/records/backup.hpp"
#include "daemon/records/sealer.hpp"
#include "daemon/records/state_files.hpp"

namespace sterild::records {

// The records file. It may block, so one worker has it to itself. What can't be written yet is kept, in order, for the
// next attempt; and a file that is found damaged is set aside for a new one.
class Store {
 public:
  // A change may be run twice, and must then have the same effect as once.
  using Change = std::function<void(const Transaction&)>;

  // With `has_history`, a file that is missing has been lost.
  Store(const StateFiles& files, const std::string& cabinet_id, bool has_history)
      : file_{files.records}, last_ids_{files.last_ids}, sealer_{files.key, cabinet_id}, has_history_{has_history} {}

  // Writes the changes after any that are waiting, in one transaction, or returns why it could not.
  std::optional<std::string> write(const std::vector<Change>& changes, const Stamp& now);

  // Seals a few of the records that are older than the chain, and returns false if none was left. Throws DatabaseError.
  bool seal_older(const Stamp& now);

  [[nodiscard]] bool has_unsaved() const { return !waiting_.empty(); }
  [[nodiscard]] const proof::SigningKey& key() { return sealer_.key(); }
  // The chain's end, as this daemon last left it.
  [[nodiscard]] const std::optional<proof::Checkpoint>& checkpoint() const { return end_; }

  // Runs `work` on the database, more than once if that finds damage. Throws DatabaseError.
  void use(const std::function<void(Database&)>& work);

  // The same, for work that only reads. It throws GaveWay as soon as a write is waiting.
  void read(const std::function<void(Database&)>& work);

  // Any thread may call these two. has_progressed() says whether a read has got further since it was last asked.
  void set_write_is_waiting(bool waiting) { write_is_waiting_ = waiting; }
  [[nodiscard]] bool has_progressed() { return has_progressed_.exchange(false); }

  // Each backup is known by its number. One that has failed, ended or been given up throws std::runtime_error.
  void begin_backup(std::int64_t number, const Origin& origin, WallTime now);
  [[nodiscard]] Backup::Piece continue_backup(std::int64_t number);
  void give_up_backups() { backups_.clear(); }

  // What has become of records that were lost since the last call, if any were.
  [[nodiscard]] std::optional<std::string> take_loss() { return std::exchange(loss_, std::nullopt); }

 private:
  void commit(Database& database, const Stamp& now, const Change& change);
  void open();
  void begin_anew(const std::string& why);

  std::filesystem::path file_;
  LastIdsFile last_ids_;
  Sealer sealer_;
  std::optional<proof::Checkpoint> end_;
  bool has_history_;
  bool was_opened_ = false;
  std::optional<Database> database_;
  std::map<std::int64_t, Backup> backups_;  // these must end before the database is closed
  std::vector<Change> waiting_;
  std::optional<std::string> loss_;
  std::optional<std::string> unrecorded_loss_;
  std::atomic<bool> write_is_waiting_ = false;
  std::atomic<bool> has_progressed_ = false;
};

}  // namespace sterild::records
