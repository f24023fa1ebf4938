#include "daemon/cycle/sensors.hpp"

#include <utility>

namespace sterild::cycle {

void SensorAccount::see(Light light, Instant at, bool relay_was_off) {
  sight.take(light, at, uv_sensor);
  if (!relay_was_off || light == Light::unknown) return;
  sight.was_dark = light == Light::dark;
  last_seen_lit = light == Light::lit;
}

// The first readings of darkness may have the last of the lamp's light in them, so a lower one takes their place. Any
// later one stands for the rest of the cycle, however the zero falls again.
void SensorAccount::see_zero(Irradiance reading, bool keeps_highest) {
  const bool stands = std::exchange(zero_has_settled, sight.dark_for >= dark_proof_time) && keeps_highest;
  zero_has_settled = zero_has_settled || stands;
  zero = stands ? std::max(zero, reading) : reading;
}

Light Sensors::light_with_relay_on(bool needs_all) const {
  const auto shows = [](Light light) { return [light](const auto& each) { return each.sight.believed() == light; }; };
  const auto is_missed = [&](const SensorAccount& each) {
    return shows(Light::unknown)(each) && (needs_all || each.last_seen_dark);
  };
  if (any(shows(Light::dark))) return Light::dark;
  return any(shows(Light::lit)) && !any(is_missed) ? Light::lit : Light::unknown;
}

Light Sensors::light_with_relay_off() const {
  const auto reads = [](Light light) { return [light](const auto& each) { return each.sight.light == light; }; };
  const auto is_missed = [&](const SensorAccount& each) { return reads(Light::unknown)(each) && each.last_seen_lit; };
  if (any(reads(Light::lit))) return Light::lit;
  return any(reads(Light::dark)) && !any(is_missed) ? Light::dark : Light::unknown;
}

void Sensors::note_dissent(Light expected) {
  const bool one_agrees = any([&](const SensorAccount& each) { return each.sight.light == expected; });
  for (auto& sensor : each())
    sensor.dissents = one_agrees && sensor.sight.light != expected && sensor.sight.light != Light::unknown;
}

bool Sensors::all_were_dark() const {
  return !any([](const SensorAccount& each) { return !each.sight.was_dark; });
}

bool Sensors::one_has_failed() const {
  return any([](const SensorAccount& each) { return each.sight.believed() == Light::unknown; });
}

Dose Sensors::dose() const {
  return lowest([](const SensorAccount& each) { return each.dosimeter.dose(); });
}

Dose Sensors::after_drift(Dose counted) const {
  const auto left = lowest([&](const SensorAccount& each) {
    return each.sight.was_dark ? each.dosimeter.after_drift(std::max(counted, each.dosimeter.dose()), each.zero)
                               : Dose{};
  });
  return std::min(left, counted);
}

Instant Sensors::reach_at(Dose wanted) const {
  Instant last;
  for (const auto& sensor : each()) last = std::max(last, sensor.dosimeter.reaches_at(wanted, uv_sensor.reach));
  return last;
}

Sensors Sensors::without_progress() const {
  auto copy = *this;
  for (auto& sensor : copy.each()) {
    sensor = {.sight = {.light = sensor.sight.light},
              .last_seen_dark = sensor.last_seen_dark,
              .dosimeter = sensor.dosimeter.without_progress()};
  }
  return copy;
}

}  // namespace sterild::cycle
