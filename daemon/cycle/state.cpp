#include "daemon/cycle/state.hpp"

namespace sterild::cycle {

State State::without_progress() const {
  auto copy = *this;
  copy.now = {};
  copy.sense = {.light = sense.light};
  copy.sensor = {.light = sensor.light};
  copy.lit_while_open = {};
  if (run) copy.run->warned_at = {};
  if (run && run->exposure.lighting) {
    const auto& lighting = *run->exposure.lighting;
    copy.run->exposure = {.lighting = {{.unbroken_since = lighting.unbroken_since,
                                        .dark_since = lighting.dark_since,
                                        .on_relays_word = lighting.on_relays_word}}};
  }
  return copy;
}

}  // namespace sterild::cycle
