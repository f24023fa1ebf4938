#pragma once

#include <cstdint>

#include "hal/time.hpp"

namespace sterild::cycle {

// Two looks at the safety thread's inputs that are further apart than this vouch for none of the time between them.
constexpr Duration longest_look_gap = 100ms;

// A detector that follows the mains reads dark for less than this at a time, which is not darkness.
constexpr Duration flicker_time = 20ms;

// Light that was seen with the relay off is taken to be there until the chamber has been watched dark for this long.
constexpr Duration dark_proof_time = 200ms;

// A detector's false light is harmless if it lasts for half a second at most. The rest allows for a late reading.
constexpr Duration longest_burst = 550ms;

// The light in the chamber. Without a working detector, the light is unknown.
enum class Light : std::uint8_t { unknown, dark, lit };

// How far the samples of a light detector can be trusted.
struct Detector {
  Duration period;       // one dark sample proves no more darkness than this
  Duration flicker;      // dark samples mean darkness once they have covered this much
  Duration reach;        // one lit sample vouches for this much of the time after it
  Duration longest_gap;  // two lit samples this close vouch for all the time between them
};

constexpr Detector sense_line{.period = 1ms, .flicker = flicker_time, .reach = flicker_time, .longest_gap = 100ms};
constexpr Detector uv_sensor{.period = 100ms, .flicker = 0s, .reach = 200ms, .longest_gap = 1s};

// What one detector's samples add up to.
struct Sight {
  Light light = Light::unknown;   // stays `lit` through flicker
  Light sample = Light::unknown;  // the latest
  Instant sampled_at;
  Duration dark_for{};  // the darkness that samples have covered, up to dark_proof_time
  Instant flickered_at;
  // Seen dark since the relay last opened, and not lit since with the relay off. Only then is its light believed.
  bool was_dark = false;

  void take(Light next, Instant at, const Detector& detector);

  // Light from a detector that was not dark before the lamp lit says nothing of the lamp.
  [[nodiscard]] Light believed() const;

  // While the line pulses, one dark sample says nothing.
  [[nodiscard]] constexpr bool is_pulsing() const {
    return light == Light::lit && sampled_at - flickered_at <= longest_look_gap;
  }

  bool operator==(const Sight&) const = default;
};

}  // namespace sterild::cycle
