#pragma once

#include <nlohmann/json_fwd.hpp>

#include <filesystem>
#include <map>
#include <memory>
#include <vector>

#include "daemon/cabinet/cabinet.hpp"
#include "daemon/records/state_keeper.hpp"

namespace sterild::records {

class Database;
class Store;

// Turns statuses into history. Nothing that keeps the lamp safe is ever read back from it.
class Recorder {
 public:
  using Json = nlohmann::ordered_json;

  // With an empty path, records last as long as the process. `recorded` are faults that have their event already.
  Recorder(const settings::Settings& settings, const std::filesystem::path& file, cycle::Faults recorded,
           const StateKeeper& keeper, EventLoop& loop, Cabinet& cabinet);

  // Runs `query` on the worker, after all that has happened so far is written. Calls one of the two.
  void ask(std::function<Json(Database&)> query, std::function<void(const Json&)> on_result,
           std::function<void(const Refused&)> on_refusal);

  // Call it before the keeper is told.
  void note_replacement(bool relay, const Actor& by);

  [[nodiscard]] const std::map<std::string, std::int64_t>& cycles_by_outcome() const { return outcomes_; }

 private:
  void save_first(const Status& status, Savers::Done done);
  void on_status(const Status& status);
  void note_events(const Status& before, const Status& after);
  void note_sample(const CycleStatus& cycle);
  void save_progress(const Status& status, Savers::Done done = {});
  void save_event(std::string_view kind, std::string_view detail, const Actor* by);
  void write(std::function<void(Database&)> change, Savers::Done done = {});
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
  std::vector<std::pair<Duration, Irradiance>> unsaved_samples_;
  Duration next_sample_{};  // of exposure
  Duration lamp_age_at_start_{};
  std::map<std::string, std::int64_t> outcomes_;

  std::unique_ptr<Timer> progress_;
  std::unique_ptr<Timer> retry_;
  DiskWorker worker_;
};

}  // namespace sterild::records
