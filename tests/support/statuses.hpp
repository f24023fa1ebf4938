#pragma once

#include <algorithm>
#include <vector>

#include "daemon/cabinet/status.hpp"

namespace sterild::test {

inline std::vector<Language> every_language() {
  std::vector<Language> all;
  while (all.size() < words_of<Language>().size()) all.push_back(static_cast<Language>(all.size()));
  return all;
}

// One status for every screen that there is, for a cycle of the given length.
inline std::vector<Status> every_status(Duration set) {
  using cycle::Outcome;
  using cycle::Phase;
  std::vector<Status> all;
  for (const auto door : {cycle::Door::closed, cycle::Door::open}) {
    const auto add = [&](Phase phase, std::optional<Outcome> outcome = std::nullopt) -> Status& {
      const CycleStatus cycle{
          1, {.program = "quick"}, set, outcome == Outcome::completed ? set : set * 37 / 100, {}, outcome};
      return all.emplace_back(Status{.phase = phase, .cycle = cycle, .door = door, .selected = {"quick", set}});
    };
    add(Phase::idle).cycle.reset();
    add(Phase::done, Outcome::completed).missed = MissedRun{{WallTime{}, "door_open", "quick: the door is open"}, 1};
    add(Phase::starting).lights_in = 3s;
    add(Phase::running).lamp = true;
    all.back().relay = true;
    add(Phase::paused);
    add(Phase::done, Outcome::completed);
    add(Phase::idle, Outcome::stopped);
    add(Phase::idle, Outcome::completed).stopping = true;
    add(Phase::idle, Outcome::interrupted).stopping = true;
    add(Phase::idle, Outcome::interrupted).stopping = true;
    all.back().lamp = true;
    add(Phase::starting).lights_in = 3s;
    all.back().about_to_light = true;
    add(Phase::idle, Outcome::stopped).door_must_open = true;
    add(Phase::idle, Outcome::completed).door_must_open = true;
    add(Phase::idle, Outcome::completed).armed_for = 15min;
    add(Phase::idle, Outcome::stopped).armed_for = 15min;
    add(Phase::done, Outcome::completed).armed_for = 15min;
    add(Phase::paused).armed_for = 24h;
    add(Phase::idle, Outcome::completed).lamp = true;
    add(Phase::paused).lamp = true;
    add(Phase::done, Outcome::completed).lamp = true;
    add(Phase::idle, Outcome::stopped).lamp = true;
    add(Phase::idle, Outcome::completed).selected.dose = Dose{40};
    add(Phase::idle, Outcome::completed).selected = {.name = "quick", .dose = Dose{40}};
    add(Phase::idle, Outcome::completed).due = {protocol::Check::commissioning};
    add(Phase::idle, Outcome::completed).due = {protocol::Check::selftest};
    add(Phase::idle, Outcome::completed).due = {protocol::Check::dose_check};
    all.back().is_barred_by_check = true;
    add(Phase::idle, Outcome::stopped).due = {protocol::Check::dose_check};
    all.back().is_barred_by_check = true;
    for (const auto source : {settings::DoseSource::measured, settings::DoseSource::estimated}) {
      const auto as_dose = [&](Status& status) {
        status.cycle->set_dose = Dose{40};
        status.cycle->dose = Dose{status.phase == Phase::done ? 40.1 : 14.8};
        status.cycle->dose_source = source;
        status.lamp = status.relay = status.phase == Phase::running;
      };
      as_dose(add(Phase::running));
      as_dose(add(Phase::paused));
      as_dose(add(Phase::done, Outcome::completed));
      as_dose(add(Phase::idle, Outcome::stopped));
      as_dose(add(Phase::idle, Outcome::expired));
      all.back().cycle->dose_is_bound = true;
    }
    for (const auto& guard : {GuardStatus{"motion"}, GuardStatus{"motion", true, 30s}}) {
      add(Phase::idle, Outcome::completed).guards = {guard};
      add(Phase::paused).guards = {guard};
    }
    for (const bool remains : {true, false})
      add(Phase::fault, Outcome::fault).fault = {cycle::Fault::guard, remains, "e-stop"};
    for (const auto& kind : cycle::fault_table) {
      for (const bool remains : {true, false}) add(Phase::fault, Outcome::fault).fault = {kind.fault, remains};
    }
    all.push_back(all.back());
    all.back().lamp = all.back().relay = true;
  }
  for (auto& status : all) status.unfinished = status.cycle && status.cycle->unfinished() ? status.cycle : std::nullopt;
  auto& hidden = all.emplace_back(*std::ranges::find_if(all, &Status::shows_unfinished));
  hidden.cycle = {2, {}, 4s, 4s, {}, Outcome::completed};
  return all;
}

}  // namespace sterild::test
