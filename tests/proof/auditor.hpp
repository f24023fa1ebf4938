#pragma once

#include <string_view>

#include "daemon/cycle/machine.hpp"

namespace sterild::proof {

// A cabinet whose every state is searched. Things happen to it only at the ends of ticks.
struct Cabinet {
  cycle::Rules rules;
  cycle::Contacts contacts;
  Duration tick{};
};

// A load's time, and its dose as the time that a lamp of 1 mW/cm² takes to give it.
struct Demand {
  Duration time{};
  Duration dose{};
};

// Keeps its own account of what was asked for and seen, and holds the rules to the properties in docs/assurance.md. It
// calls none of their code. Every age stops growing where no property can tell it from a greater one.
struct Auditor {
  // Each is told of an event before the rules are, or with their answer.
  void requested(const Cabinet& cabinet, const cycle::Event& event, bool was_accepted);
  void looked(const Cabinet& cabinet, const cycle::Look& look, Duration gap);
  void read(cycle::Light seen);
  void wrote(const Cabinet& cabinet, bool on, bool succeeded);
  void restarted(const Cabinet& cabinet);
  // The rules have settled, and the relay has been written as they wanted.
  void judge(const Cabinet& cabinet, const cycle::State& state);

  std::string_view breach;

  // What allows the lamp to be lit.
  bool has_request = false;
  bool is_held = false;
  bool door_may_resume = false;
  bool is_faulted = false;
  bool is_shut_down = false;
  bool door_must_open = false;
  bool has_new_reading = false;
  Duration asked_for{};  // ago
  Duration unwarned_for{};
  Duration armed_for{};  // yet
  Duration closed_for{};
  Duration guard_safe_for{};
  Duration off_for{};
  cycle::Contacts unsafe;
  bool has_cause = false;  // of a fault

  // The relay, and the light.
  bool is_on = false;
  bool must_be_off = true;
  bool write_has_failed = false;
  cycle::Light light = cycle::Light::unknown;
  bool was_dark_when_on = false;
  bool was_dark_since_off = false;

  // The cycle, and the load.
  bool is_under_way = false;
  bool is_for_a_load = false;
  bool was_lit = false;
  bool was_opened = false;
  bool may_show_done = false;
  Demand asked;
  Demand given;
  Demand owed;
  Duration relay_time{};

 private:
  void require(bool holds, std::string_view otherwise);
  void ask_for_light(const Cabinet& cabinet, bool is_fresh, bool is_remote);
  void forbid_light();
  void count_time(const Cabinet& cabinet, Duration gap, bool is_safe);
  void end_cycle(const Cabinet& cabinet, bool is_completed);
};

}  // namespace sterild::proof
