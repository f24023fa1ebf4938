#include "daemon/screens/repair_schedule.hpp"

#include <algorithm>
#include <utility>

namespace sterild::screens {

RepairSchedule::RepairSchedule(settings::DisplayRepair settings, EventLoop& loop, displays::Lcds& lcds)
    : settings_{settings}, loop_{loop}, lcds_{lcds}, periodic_{loop.now() + settings.every}, timer_{loop.timer([this] {
        repair();
      })} {
  timer_->set(periodic_);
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
  timer_->set(std::min(*due_.begin(), periodic_));
}

void RepairSchedule::repair() {
  const auto now = loop_.now();
  due_.erase(due_.begin(), due_.upper_bound(now));
  if (periodic_ <= now) periodic_ = now + settings_.every;
  timer_->set(due_.empty() ? periodic_ : std::min(*due_.begin(), periodic_));

  lcds_.repair();
  if (lcds_.problem() && due_.empty()) bus_failed();
}

}  // namespace sterild::screens
