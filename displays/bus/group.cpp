#include "displays/bus/group.hpp"

#include <algorithm>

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
    : clock_{clock}, bus_{chip, clock, idle_levels_of(lcds)} {
  for (const auto& lcd : lcds) {
    members_.push_back({make_driver(bus_, lcd)});
    if (const auto pin = reset_pin(lcd)) reset_lines_ |= Levels::mask(*pin);
  }
}

void Group::show(std::size_t lcd, const Frame& frame) {
  driver(lcd).want(frame);
  catch_up();
}

void Group::repair() {
  for (auto& member : members_) member.driver->want_repair();
  catch_up();
}

void Group::catch_up() {
  while (send_a_piece()) {
  }
}

// After each piece a display gives way for as long as that took, so a slow one can't starve a quick one. After a failed
// write nothing is known of any display, so the next call starts them all again.
bool Group::send_a_piece() try {
  if (problem_) bus_.return_to_idle();
  if (!started_) start();
  problem_.reset();

  const auto turn = [](const Member& member) { return member.driver->is_behind() ? member.next_turn : never; };
  const auto member = std::ranges::min_element(members_, {}, turn);
  if (member == members_.end() || turn(*member) == never) return false;
  const auto began = clock_.now();
  member->driver->send_a_piece();
  const auto ended = clock_.now();
  member->next_turn = ended + (ended - began);
  return true;
} catch (const hal::Error& error) {
  problem_ = error.what();
  started_ = false;
  return false;
}

void Group::start() {
  // The reset is pulsed once for all displays. Otherwise starting one would reset another that shares the line.
  if (reset_lines_ != 0) {
    bus_.write({reset_lines_, 0}, reset_time);
    bus_.write({reset_lines_, reset_lines_}, reset_time);
  }
  for (auto& member : members_) member.driver->start();
  started_ = true;
}

}  // namespace sterild::displays
