#include "daemon/cycle/exposure.hpp"

#include <algorithm>
#include <utility>

namespace sterild::cycle {

void Exposure::begin(Instant relay_on_at, bool counts_relay_time) {
  lighting = {.watched_to = relay_on_at,
              .lit_since = relay_on_at,
              .banked_before = banked,
              .dark_since = counts_relay_time ? std::nullopt : std::optional{relay_on_at},
              .counts_relay_time = counts_relay_time};
}

void Exposure::end(const Detector& detector) {
  if (is_current(detector)) banked = expected();
  lighting.reset();
}

void Exposure::watch(Instant until) {
  if (until <= lighting->watched_to) return;
  lighting->pending += until - std::exchange(lighting->watched_to, until);
  if (lighting->counts_relay_time) count_relay_time();
}

void Exposure::skip(Instant until) { lighting->watched_to = until; }

void Exposure::see_light(Instant at, const Detector& detector, Duration most_ignition_credit) {
  // A sensor's sample is late in coming, and the time since it was taken waits for the next one.
  const auto since_sample = std::clamp<Duration>(lighting->watched_to - at, 0s, lighting->pending);
  const auto before_sample = std::exchange(lighting->pending, since_sample) - since_sample;
  if (lighting->dark_since) {
    lighting->lit_since = at;
    lighting->banked_before = banked;
  }
  if (!lighting->lit_at) {
    const auto credit = std::min(before_sample, most_ignition_credit - ignition_credit);
    ignition_credit += credit;
    banked += credit;
  } else if (!lighting->dark_since && at - *lighting->lit_at <= detector.longest_gap) {
    banked += before_sample;
  }
  lighting->lit_at = at;
  lighting->dark_since.reset();
  lighting->counts_relay_time = false;
}

void Exposure::see_darkness() {
  if (lighting->lit_at && *lighting->lit_at - lighting->lit_since <= longest_burst) banked = lighting->banked_before;
  if (!lighting->dark_since) lighting->dark_since = lighting->lit_at.value_or(lighting->watched_to);
  lighting->counts_relay_time = false;
}

void Exposure::count_relay_time() {
  if (lighting->dark_since) return;
  lighting->counts_relay_time = true;
  banked_unseen += lighting->pending;
  banked += std::exchange(lighting->pending, 0s);
}

bool Exposure::is_current(const Detector& detector) const {
  return is_growing() && (lighting->counts_relay_time || lighting->watched_to - *lighting->lit_at <= detector.reach);
}

Evidence Exposure::evidence() const {
  const bool seen = banked > 0s || (lighting && lighting->lit_at);
  return seen && banked_unseen == 0s ? Evidence::light : Evidence::relay;
}

}  // namespace sterild::cycle
