#pragma once

#include <memory>

#include "daemon/cabinet/cabinet.hpp"
#include "daemon/loop/disk_worker.hpp"
#include "daemon/protocol/pins.hpp"
#include "daemon/records/safety_file.hpp"

namespace sterild::records {

// While the relay is on, progress is saved this often.
constexpr Duration save_period = 10s;
// What could not be written is tried again this often.
constexpr Duration retry_period = 5s;

// Keeps the safety state's file in step with the cabinet, and counts the lamp's and the relay's wear. It has a worker
// of its own, so that no trouble with the history can hold it up.
class StateKeeper {
 public:
  // The cabinet has been restored from what the file found.
  StateKeeper(const settings::Settings& settings, SafetyFile file, EventLoop& loop, Cabinet& cabinet);

  [[nodiscard]] const Usage& usage() const { return state_.usage; }
  [[nodiscard]] std::optional<Duration> lamp_age() const { return state_.usage.lamp_age(); }

  [[nodiscard]] dose::Lamp lamp() const { return {settings_, lamp_age(), usage().lamp_record}; }
  // Differs between two cycles unless their doses were counted alike, and of one lamp.
  [[nodiscard]] std::string basis_with_lamp() const;

  [[nodiscard]] const dose::Ledger& ledger() const { return state_.ledger; }
  void set_ledger(const dose::Ledger& ledger, Savers::Done done);
  void note_selftest(protocol::TestVerdict verdict);
  // Tells the cabinet anew what is due, and which factor applies.
  void review();

  void replace_lamp(Duration age);
  void replace_relay();

  // While this is set, some records are only in memory. A daemon that finds it set knows that they were lost.
  [[nodiscard]] std::optional<WallTime> records_unsaved_since() const { return state_.records_unsaved_since; }
  void set_records_unsaved_since(std::optional<WallTime> since);

 private:
  // Returns whether the file must be written.
  bool take(const Status& status);
  void on_status(const Status& status);
  void learn_from(const CycleStatus& cycle);
  void tell_of_lamp();
  void write(Savers::Done done = {});
  void warn(const std::optional<std::string>& problem);

  const settings::Settings& settings_;
  EventLoop& loop_;
  Cabinet& cabinet_;
  std::shared_ptr<SafetyFile> file_;
  SafetyState state_;

  // These three are copied from the last status.
  bool relay_ = false;
  Duration relay_time_{};
  std::uint32_t lightings_ = 0;

  Instant written_at_;
  std::unique_ptr<Timer> retry_;
  std::unique_ptr<Timer> review_;
  DiskWorker worker_;
};

}  // namespace sterild::records
