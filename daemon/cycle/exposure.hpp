#pragma once

#include <cstdint>
#include <optional>

#include "daemon/cycle/sight.hpp"

namespace sterild::cycle {

// What a cycle's exposure rests on: light that was seen for the whole exposure, or else only the relay's having been
// on.
enum class Evidence : std::uint8_t { relay, light };

// A cycle's account of exposure. The clock adds nothing to it. Time becomes `pending` when a look at the door and the
// heartbeat has vouched for it, and is banked when light has been seen after it.
struct Exposure {
  // One period with the relay on.
  struct Lighting {
    Instant watched_to;
    Instant lit_since;         // when the lamp last ignited, as far as is known
    Duration banked_before{};  // up to `lit_since`
    Duration pending{};
    std::optional<Instant> lit_at;      // the latest sample of light
    std::optional<Instant> dark_since;  // set from the start, until the lamp is seen to ignite
    bool counts_relay_time = false;     // no detector works, and the lamp was not last seen dark

    bool operator==(const Lighting&) const = default;
  };

  Duration banked{};
  Duration banked_unseen{};    // the part of `banked` that no detector saw
  Duration ignition_credit{};  // the part of `banked` that was spent waiting for the lamp to ignite
  std::optional<Lighting> lighting;

  void begin(Instant relay_on_at, bool counts_relay_time);
  void end(const Detector& detector);

  // The door was closed and the heartbeat alive up to `until`.
  void watch(Instant until);
  // The time up to `until` went unwatched.
  void skip(Instant until);

  void see_light(Instant at, const Detector& detector, Duration most_ignition_credit);
  // Light that did not outlast a burst is taken back.
  void see_darkness();
  // The detector has failed. That does not end a darkness; only light that is seen does.
  void count_relay_time();

  // Whether time is being credited now, as far as is known.
  [[nodiscard]] bool is_growing() const { return lighting && !lighting->dark_since; }
  // Whether the lamp is known to shine now. No cycle completes otherwise.
  [[nodiscard]] bool is_current(const Detector& detector) const;
  // What `banked` will be if the next sample shows light.
  [[nodiscard]] Duration expected() const { return banked + (is_growing() ? lighting->pending : 0s); }
  [[nodiscard]] Evidence evidence() const;

  bool operator==(const Exposure&) const = default;
};

}  // namespace sterild::cycle
