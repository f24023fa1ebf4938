#pragma once

#include <memory>
#include <vector>

#include "daemon/cabinet/cabinet.hpp"
#include "daemon/records/backup.hpp"
#include "daemon/records/queries.hpp"
#include "daemon/records/state_keeper.hpp"
#include "daemon/records/store_queue.hpp"

namespace sterild::records {

// Turns statuses into history. Nothing that keeps the lamp safe is ever read back from it.
class Recorder {
 public:
  using OnRefusal = StoreQueue::OnRefusal;

  // With empty paths, records last as long as the process. `recorded` are faults that have their event already.
  Recorder(const settings::Settings& settings, const StateFiles& files, std::string cabinet_id, cycle::Faults recorded,
           StateKeeper& keeper, EventLoop& loop, Cabinet& cabinet);

  // Runs `query` on the worker, after all that has happened so far is written. Then either `on_result` is given what
  // the query returned, or `on_refusal` is told why the records can't be read.
  template <typename Query, typename OnResult>
  void ask(const Query& query, const OnResult& on_result, const OnRefusal& on_refusal) {
    const auto result = std::make_shared<std::invoke_result_t<Query, Database&>>();
    queue_.ask(
        on_database([result, query](Database& database) { *result = query(database); }),
        [result, on_result] { on_result(*result); }, on_refusal);
  }

  // For one step of a long task that needs the chain's end or the key. Until the older records have been sealed, it
  // seals some of those instead, and gives the result as it is first made.
  template <typename Result>
  void ask_sealed(const std::function<Result(Database&, Store&)>& query,
                  const std::function<void(const Result&)>& on_result, const OnRefusal& on_refusal) {
    const auto result = std::make_shared<Result>();
    queue_.ask(
        [result, query, now = queue_.now()](Store& store) {
          if (!store.seal_older(now)) store.read([&](Database& database) { *result = query(database, store); });
        },
        [result, on_result] { on_result(*result); }, on_refusal);
  }

  // Gives the next piece of the backup that has this number; with none, it begins a backup.
  using OnPiece = std::function<void(std::int64_t number, const Backup::Piece&)>;
  void back_up(std::optional<std::int64_t> number, const Origin& origin, const OnPiece& on_piece,
               const OnRefusal& on_refusal);

  // Call this before the keeper starts the part's count anew, since the event gives the old count.
  void note_replacement(bool relay, const Actor& by);
  void save_event(std::string_view kind, std::string_view detail, const std::optional<Actor>& by = std::nullopt,
                  const std::optional<CycleStatus>& cycle = std::nullopt);
  // For an act that needs its event's id. If the event can't be saved now, it never is.
  void save_event_first(std::string_view kind, std::string_view detail, const Actor& by,
                        const std::function<void(const protocol::EventRecord&)>& on_saved, const OnRefusal& on_refusal,
                        std::optional<std::int64_t> cycle = std::nullopt);
  // Call this whenever a reload has been applied.
  void note_settings(std::string_view occasion, const std::optional<Actor>& by);
  [[nodiscard]] const protocol::SettingsRecord& settings_in_force() const { return in_force_->record; }
  // Call this whenever the keeper's ledger has changed.
  void copy_ledger();

  // Saves what is still unsaved, for the daemon's exit. `done` is called once that has worked, failed or taken too
  // long.
  void finish(const Task& done);

  [[nodiscard]] const OutcomeCounts& cycles_by_outcome() const { return outcomes_; }

 private:
  static std::function<void(Store&)> on_database(std::function<void(Database&)> query);
  void save_first(const Status& status, Savers::Done done);
  void on_status(const Status& status);
  [[nodiscard]] EventRow event_row(std::string_view kind, std::string_view detail, const std::optional<Actor>& by);
  void note_events(const Status& before, const Status& after);
  void note_course(const Status& before, const Status& after);
  void seal_older();
  void note_sample(const CycleStatus& cycle);
  void save_progress(const Status& status, Savers::Done done = {});
  void save(Store::Change change, Savers::Done done = {});
  void write(Store::Change change, Savers::Done done = {});
  void note_damage(const std::string& loss);
  void on_written(const std::optional<std::string>& problem);

  const settings::Settings& settings_;
  StateKeeper& keeper_;
  EventLoop& loop_;
  Cabinet& cabinet_;
  std::string key_prefix_;  // tells this run's rows from all others
  unsigned events_ = 0;
  std::string cabinet_id_;
  std::shared_ptr<const SettingsRow> in_force_;
  bool is_sealing_older_ = false;

  Status previous_;
  std::optional<Irradiance> peak_;
  std::optional<Stamp> ended_;
  std::vector<protocol::Sample> unsaved_samples_;
  Duration next_sample_{};  // of exposure
  std::optional<Duration> lamp_age_at_start_;
  OutcomeCounts outcomes_;
  std::optional<WallTime> unsaved_since_;

  std::unique_ptr<Timer> progress_;
  std::unique_ptr<Timer> retry_;
  std::unique_ptr<Timer> backups_expire_;
  std::int64_t backups_ = 0;
  std::unique_ptr<Timer> finish_by_;
  StoreQueue queue_;
};

}  // namespace sterild::records
