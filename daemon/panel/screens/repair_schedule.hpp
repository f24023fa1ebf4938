#pragma once

#include <memory>
#include <set>

#include "daemon/loop/event_loop.hpp"
#include "daemon/settings/settings.hpp"
#include "displays/bus/lcds.hpp"

namespace sterild::screens {

// An LCD can't be asked whether noise has upset it, so every LCD is repaired whenever an upset is likely.
class RepairSchedule {
 public:
  // A repair waits this long after the relay switches, until the contacts have stopped bouncing and arcing.
  static constexpr Duration after_switch = 200ms;

  RepairSchedule(const settings::DisplayRepair& settings, EventLoop& loop, displays::Lcds& lcds);

  void relay_switched(bool on);
  // Has the displays that have failed tried again each second, until they work. The others are left alone.
  void retry_failed_soon();

  // Must be called after a reload has changed the settings.
  void rearm();

  // Asks for a last repair once the relay has settled, so that the last frame is not left garbled; then calls `done`.
  void finish(Task done);

 private:
  void add(Duration delay);
  void repair();
  void retry_failed();

  const settings::DisplayRepair& settings_;
  EventLoop& loop_;
  displays::Lcds& lcds_;
  std::set<Instant> due_;
  Instant last_periodic_;
  Instant settled_at_;
  std::unique_ptr<Timer> timer_;
  std::unique_ptr<Timer> retry_;
  std::unique_ptr<Timer> last_;
};

}  // namespace sterild::screens
