#include "daemon/panel/screens/repair_schedule.hpp"

#include <algorithm>
#include <utility>

namespace sterild::screens {

RepairSchedule::RepairSchedule(const settings::DisplayRepair& settings, EventLoop& loop, displays::Lcds& lcds)
    : settings_{settings}, loop_{loop}, lcds_{lcds}, last_periodic_{loop.now()}, timer_{loop.timer([this] {
        repair();
      })} {
  rearm();
}

void RepairSchedule::rearm() {
  timer_->set(std::min(last_periodic_ + settings_.every, due_.empty() ? never : *due_.begin()));
}

void RepairSchedule::relay_switched(bool on) {
  settled_at_ = loop_.now() + after_switch;
  add(after_switch);
  if (on) add(settings_.after_strike);
}

void RepairSchedule::bus_failed() { add(1s); }

void RepairSchedule::finish(Task done) {
  last_ = loop_.timer([this, then = std::move(done)] {
    lcds_.repair();
    then();
  });
  last_->set(settled_at_);
}

void RepairSchedule::add(Duration delay) {
  due_.insert(loop_.now() + delay);
  rearm();
}

void RepairSchedule::repair() {
  const auto now = loop_.now();
  due_.erase(due_.begin(), due_.upper_bound(now));
  if (last_periodic_ + settings_.every <= now) last_periodic_ = now;
  rearm();

  lcds_.repair();
  if (lcds_.problem() && due_.empty()) bus_failed();
}

}  // namespace sterild::screens
