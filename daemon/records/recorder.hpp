#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "daemon/cabinet/cabinet.hpp"
#include "daemon/records/backup.hpp"
#include "daemon/records/queries.hpp"
#include "daemon/records/state_keeper.hpp"

namespace sterild::records {

class Store;

// Turns statuses into history. Nothing that keeps the lamp safe is ever read back from it.
class Recorder {
 public:
  using OnRefusal = std::function<void(const Refused&)>;

  // With empty paths, records last as long as the process. `recorded` are faults that have their event already.
  Recorder(const settings::Settings& settings, const StateFiles& files, cycle::Faults recorded,
           const StateKeeper& keeper, EventLoop& loop, Cabinet& cabinet);

  // Runs `query` on the worker, after all that has happened so far is written. Then either `on_result` is given what
  // the query returned, or `on_refusal` is told why the records can't be read.
  template <typename Query, typename OnResult>
  void ask(const Query& query, const OnResult& on_result, const OnRefusal& on_refusal) {
    const auto result = std::make_shared<std::invoke_result_t<Query, Database&>>();
    run_query(
        on_database([result, query](Database& database) { *result = query(database); }),
        [result, on_result] { on_result(*result); }, on_refusal);
  }

  // Gives the next piece of the backup that has this number; with none, it begins a backup.
  using OnPiece = std::function<void(std::int64_t number, const Backup::Piece&)>;
  void back_up(std::optional<std::int64_t> number, const Origin& origin, const OnPiece& on_piece,
               const OnRefusal& on_refusal);

  // Call this before the keeper starts the part's count anew, since the event gives the old count.
  void note_replacement(bool relay, const Actor& by);
  void save_event(std::string_view kind, std::string_view detail, const std::optional<Actor>& by = std::nullopt);

  [[nodiscard]] const OutcomeCounts& cycles_by_outcome() const { return outcomes_; }

 private:
  static constexpr std::size_t most_queries = 160;

  static std::function<void(Store&)> on_database(std::function<void(Database&)> query);
  void run_query(std::function<void(Store&)> query, Task on_done, OnRefusal on_refusal);
  void save_first(const Status& status, Savers::Done done);
  void on_status(const Status& status);
  void note_events(const Status& before, const Status& after);
  void note_sample(const CycleStatus& cycle);
  void save_progress(const Status& status, Savers::Done done = {});
  void write(std::function<void(Database&, const LastIds&)> change, Savers::Done done = {});
  [[nodiscard]] std::string key_of(const CycleStatus& cycle) const;
  void note_loss(const std::optional<std::string>& loss);
  void warn(const std::optional<std::string>& problem);

  const settings::Settings& settings_;
  const StateKeeper& keeper_;
  EventLoop& loop_;
  Cabinet& cabinet_;
  std::shared_ptr<Store> store_;
  std::string key_prefix_;  // tells this run's rows from all others
  unsigned events_ = 0;

  Status previous_;
  std::optional<Irradiance> peak_;
  std::vector<protocol::Sample> unsaved_samples_;
  Duration next_sample_{};  // of exposure
  Duration lamp_age_at_start_{};
  OutcomeCounts outcomes_;

  std::unique_ptr<Timer> progress_;
  std::unique_ptr<Timer> retry_;
  std::unique_ptr<Timer> backups_expire_;
  std::int64_t backups_ = 0;
  std::size_t queries_ = 0;
  DiskWorker worker_;
};

}  // namespace sterild::records
