#include "daemon/cycle/sight.hpp"

#include <algorithm>

namespace sterild::cycle {

void Sight::take(Light next, Instant at, const Detector& detector) {
  const bool follows_dark = sample == Light::dark;
  const auto covered = std::clamp<Duration>(at - sampled_at, 0s, detector.period);
  const bool stays_dark = next == Light::dark && follows_dark;
  dark_for = stays_dark ? std::min(dark_for + covered, dark_proof_time) : 0s;
  if (next == Light::lit && follows_dark && light == Light::lit) flickered_at = at;
  if (next != Light::dark || light != Light::lit || dark_for >= detector.flicker) light = next;
  sample = next;
  sampled_at = at;
}

Light Sight::believed() const { return light == Light::lit && !was_dark ? Light::unknown : light; }

}  // namespace sterild::cycle
