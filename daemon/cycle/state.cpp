#include "daemon/cycle/state.hpp"

#include <algorithm>

namespace sterild::cycle {

Run owed_after(const std::optional<Run>& earlier, Run run) {
  if (!earlier) return run;
  const auto least = std::max(earlier->least_exposure(), run.least_exposure());
  const bool asked_more =
      earlier->set_dose == run.set_dose ? least > run.least_exposure() : earlier->set_dose > run.set_dose;
  if (asked_more) run = *earlier;
  if (run.set_dose) run.min_duration = least;
  return run;
}

State State::without_progress() const {
  auto copy = *this;
  copy.now = {};
  copy.sense = {.light = sense.light};
  copy.sensor = {.light = sensor.light};
  copy.sensors = sensors.without_progress();
  copy.lit_while_open = {};
  if (run) copy.run->wait.warned_at = {};
  if (run && run->exposure.lighting) {
    const auto& lighting = *run->exposure.lighting;
    copy.run->exposure = {
        .lighting = {{.dark_since = lighting.dark_since, .counts_relay_time = lighting.counts_relay_time}}};
  }
  return copy;
}

}  // namespace sterild::cycle
