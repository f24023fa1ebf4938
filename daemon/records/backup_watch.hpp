#pragma once

#include "daemon/records/recorder.hpp"

namespace sterild::records {

// Records what has become of each daily backup, and warns while the last one has failed or is too old. The backup
// itself is made by a service of its own, since the daemon may write nowhere but in its state directory.
class BackupWatch {
 public:
  static constexpr Duration longest_gap = 49h;

  BackupWatch(const settings::Settings& settings, Recorder& recorder, EventLoop& loop, Cabinet& cabinet);

  void take(bool ok, const std::string& detail, const Actor& by);
  // Call this after a reload.
  void review();

 private:
  const settings::Settings& settings_;
  Recorder& recorder_;
  EventLoop& loop_;
  Cabinet& cabinet_;
  std::optional<std::string> failure_;  // the detail of its event
  Instant due_ = never;
  bool has_news_ = false;  // of a backup since this daemon started
  std::unique_ptr<Timer> timer_;
};

}  // namespace sterild::records
