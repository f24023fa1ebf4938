#pragma once

#include "tests/support/lcd_rig.hpp"
#include "tests/support/scenario.hpp"

namespace sterild::test {

// For each second of a cycle, what each of the LCDs shows.
inline std::vector<std::vector<displays::Frame>> frames_of_a_countdown(Duration set,
                                                                       const std::string& displays = four_lcds) {
  Scenario cabinet{{displays}};
  cabinet.start(set);
  std::vector<std::vector<displays::Frame>> seconds;
  for (cabinet.after(500ms); cabinet.lamp(); cabinet.after(1s)) {
    auto& frames = seconds.emplace_back();
    for (std::size_t lcd = 0; lcd < cabinet.lcds.size(); ++lcd) frames.push_back(frame_on(cabinet.lcds.intended(lcd)));
  }
  return seconds;
}

inline double mean_writes_a_tick(LcdRig& rig, std::size_t lcd,
                                 const std::vector<std::vector<displays::Frame>>& seconds) {
  rig.group->show(lcd, seconds.front()[lcd]);
  const double writes = rig.writes_of([&] {
    for (const auto& frames : seconds) rig.group->show(lcd, frames[lcd]);
  });
  return writes / static_cast<double>(seconds.size() - 1);
}

}  // namespace sterild::test
