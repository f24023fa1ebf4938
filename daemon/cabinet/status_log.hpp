#pragma once

#include "daemon/cabinet/status.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/loop/log.hpp"

namespace sterild {

// Logs what differs between two statuses. A lasting fault is logged once, and again when it clears.
class StatusLog {
 public:
  // Moves of the door that follow each other more closely are bounces, and share one line.
  static constexpr Duration bounce_time = 100ms;

  StatusLog(Log& log, EventLoop& loop);

  void note(const Status& before, const Status& after);

 private:
  void note_door(cycle::Door door);
  void door_settled();

  Log& log_;
  EventLoop& loop_;
  cycle::Door door_ = cycle::Door::open;
  std::optional<unsigned> unlogged_moves_;  // nullopt while the door is at rest
  std::unique_ptr<Timer> settled_;
};

}  // namespace sterild
