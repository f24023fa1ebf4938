#include "displays/bus/group.hpp"

#include <algorithm>
#include <utility>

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

Group::Group(hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds, hal::DeviceSource devices)
    : clock_{clock},
      bus_{chip, clock, idle_levels_of(lcds), std::move(devices), std::ranges::any_of(lcds, &Lcd::may_share_i2c)} {
  for (const auto& lcd : lcds) {
    members_.push_back({make_driver(bus_, lcd), idle_levels(lcd).named() != 0});
    if (const auto pin = reset_pin(lcd)) reset_lines_ |= Levels::mask(*pin);
  }
}

void Group::ask(std::size_t lcd, const Wish& wish) {
  note(lcd, wish);
  catch_up();
}

void Group::note(std::size_t lcd, const Wish& wish) {
  auto& member = members_[lcd];
  if (member.stage == Member::Stage::failed && clock_.now() >= member.next_turn) member.stage = Member::Stage::to_start;
  if (wish.repair) member.driver->want_repair();
  if (wish.frame) member.driver->want(*wish.frame);
  if (wish.dim) member.driver->want_dim(*wish.dim);
}

void Group::catch_up() {
  while (send_a_piece()) {
  }
}

// After each piece a display gives way for as long as that took, so a slow one can't starve a quick one.
bool Group::send_a_piece() {
  const auto turn = [](const Member& member) { return member.is_behind() ? member.next_turn : never; };
  const auto member = std::ranges::min_element(members_, {}, turn);
  if (member == members_.end() || turn(*member) == never) return false;

  const auto began = clock_.now();
  const auto fail = [](Member& failed, const hal::Error& error) {
    failed.stage = Member::Stage::failed;
    failed.problem = error.what();
  };
  int rest = 1;
  try {
    serve(*member);
  } catch (const LinesFailed& error) {
    lines_are_reset_ = false;
    rest = 0;
    for (auto& each : members_) {
      if (each.has_lines) fail(each, error);
    }
  } catch (const hal::Error& error) {
    rest = rest_after_failure;
    fail(*member, error);
  }
  const auto ended = clock_.now();
  member->next_turn = ended + (ended - began) * rest;
  return true;
}

void Group::serve(Member& member) {
  if (member.stage == Member::Stage::started) return member.driver->send_a_piece();
  if (member.has_lines && !lines_are_reset_) reset_lines();
  member.driver->start();
  member.stage = Member::Stage::started;
  member.problem.reset();
}

// The reset is pulsed once for all displays. Otherwise starting one would reset another that shares the line.
void Group::reset_lines() {
  if (std::ranges::any_of(members_, [](const Member& each) { return each.has_lines && each.problem; }))
    bus_.return_to_idle();
  if (reset_lines_ != 0) {
    bus_.write({reset_lines_, 0}, reset_time);
    bus_.write({reset_lines_, reset_lines_}, reset_time);
  }
  lines_are_reset_ = true;
  for (auto& member : members_) {
    if (member.has_lines) member.stage = Member::Stage::to_start;
  }
}

}  // namespace sterild::displays
