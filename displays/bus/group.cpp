#include "displays/bus/group.hpp"

#include "hal/error.hpp"

namespace sterild::displays {
namespace {

// The chips need 10 µs at most. Many modules have a capacitor on the line.
constexpr auto reset_time = 5ms;

Levels idle_levels_of(const std::vector<Lcd>& lcds) {
  Levels levels;
  for (const auto& lcd : lcds) levels = levels.with(idle_levels(lcd));
  return levels;
}

}  // namespace

Group::Group(hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds)
    : bus_{chip, clock, idle_levels_of(lcds)} {
  for (const auto& lcd : lcds) {
    members_.push_back({make_driver(bus_, lcd)});
    if (const auto pin = reset_pin(lcd)) reset_lines_ |= Levels::mask(*pin);
  }
}

void Group::show(std::size_t lcd, const Frame& frame) {
  members_[lcd].frame = frame;
  attempt([&] { members_[lcd].driver->draw(frame); });
}

void Group::repair() {
  for (std::size_t lcd = 0; lcd < size(); ++lcd) repair(lcd);
}

void Group::repair(std::size_t lcd) {
  attempt([&] { members_[lcd].driver->repair(); });
}

// After a failed write nothing is known of any display, so the next attempt starts them all again.
void Group::attempt(const std::function<void()>& work) {
  try {
    if (problem_) bus_.return_to_idle();
    if (!started_) start();
    work();
    problem_.reset();
  } catch (const hal::Error& error) {
    problem_ = error.what();
    started_ = false;
  }
}

void Group::start() {
  // Once for all, or starting one display would reset another that shares the line.
  if (reset_lines_ != 0) {
    bus_.write({reset_lines_, 0}, reset_time);
    bus_.write({reset_lines_, reset_lines_}, reset_time);
  }
  for (auto& [driver, frame] : members_) {
    driver->start();
    if (frame) driver->draw(*frame);
  }
  started_ = true;
}

}  // namespace sterild::displays
