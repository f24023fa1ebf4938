#include "daemon/panel/screens/repair_schedule.hpp"

#include <algorithm>
#include <utility>

namespace sterild::screens {

RepairSchedule::RepairSchedule(const settings::DisplayRepair& settings, EventLoop& loop, displays::Lcds& lcds)
    : settings_{settings},
      loop_{loop},
      lcds_{lcds},
      last_periodic_{loop.now()},
      timer_{loop.timer([this] { repair(); })},
      retry_{loop.timer([this] { retry_failed(); })} {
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

void RepairSchedule::retry_failed_soon() {
  for (std::size_t lcd = 0; lcd < lcds_.size(); ++lcd) {
    if (lcds_.problem(lcd)) retry_->set(loop_.now() + 1s);
  }
}

void RepairSchedule::retry_failed() {
  for (std::size_t lcd = 0; lcd < lcds_.size(); ++lcd) {
    if (lcds_.problem(lcd)) lcds_.ask(lcd, {});
  }
  retry_failed_soon();
}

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
}

}  // namespace sterild::screens
