#pragma once

#include <nlohmann/json_fwd.hpp>

#include <filesystem>
#include <map>
#include <memory>
#include <vector>

#include "daemon/cabinet/cabinet.hpp"
#include "daemon/records/wear.hpp"

namespace sterild::records {

class Database;
class Store;

// Turns statuses into records, and at start-up brings back what was left unacknowledged. The disk is a worker's
// business: the most that it can do to a cycle is to hold its start for `patience`.
class Recorder {
 public:
  using Json = nlohmann::ordered_json;

  static constexpr Duration save_period = 10s;
  static constexpr Duration retry_period = 5s;
  static constexpr Duration patience = 2s;

  // With an empty path, records last as long as the process.
  Recorder(const settings::Settings& settings, const std::filesystem::path& file, EventLoop& loop, Cabinet& cabinet);

  // Runs `task` once the old state is back, or has been waited for long enough.
  void when_restored(Task task) { on_restored_ = std::move(task); }

  // Runs `query` on the worker, after all that has happened so far is written. Calls one of the two.
  void ask(std::function<Json(Database&)> query, std::function<void(const Json&)> on_result,
           std::function<void(const Refused&)> on_refusal);

  void note_replacement(bool relay, const Actor& by);

  [[nodiscard]] const Usage& usage() const { return usage_; }
  // Until the records can be read, the rated life: an old lamp's dose must not be overestimated.
  [[nodiscard]] Duration lamp_age() const { return usage_known_ ? usage_.lamp_time : settings_.lamp.rated_life; }
  [[nodiscard]] const std::map<std::string, std::int64_t>& cycles_by_outcome() const { return outcomes_; }

 private:
  void restore(const Json& left_behind);
  void save_again();
  void save_latched();
  void finish_restoring();
  void on_status(const Status& status);
  void note_sample(const CycleStatus& cycle);
  void note_faults(const Status& status);
  void save_progress(const Status& status, Task then = {});
  void save_event(std::string_view kind, std::string_view detail, const Actor* by);
  void write(std::function<void(Database&)> change, std::function<void(bool saved)> then = {});
  void take_totals(const Json& state);
  void settle(std::uint32_t cycle, bool saved);
  void warn(const std::optional<std::string>& problem);

  const settings::Settings& settings_;
  EventLoop& loop_;
  Cabinet& cabinet_;
  std::shared_ptr<Store> store_;
  std::string key_prefix_;  // tells this run's rows from all others
  unsigned events_ = 0;

  Status previous_;
  std::optional<Irradiance> peak_;
  std::vector<std::pair<Duration, Irradiance>> unsaved_samples_;
  Duration next_sample_{};  // of exposure
  Usage usage_;
  bool usage_known_ = false;
  std::optional<std::string> set_aside_;
  cycle::Faults latched_;  // as the records have it
  bool awaiting_restore_ = false;
  std::map<std::string, std::int64_t> outcomes_;
  bool restoring_ = true;
  Task on_restored_;
  std::optional<std::uint32_t> held_;
  unsigned writes_under_way_ = 0;
  bool stalled_ = false;

  std::unique_ptr<Timer> progress_;
  std::unique_ptr<Timer> retry_;
  std::unique_ptr<Timer> impatience_;
  std::unique_ptr<Worker> worker_;
};

}  // namespace sterild::records
