#pragma once

#include <chrono>

namespace sterild {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;

// CLOCK_MONOTONIC, which the kernel also stamps edges with. Everything is timed on it.
using Instant = std::chrono::steady_clock::time_point;

// Wall-clock time is only ever a label. Most Pis have no battery clock, so their wall clock jumps.
using WallTime = std::chrono::system_clock::time_point;

constexpr Instant never = Instant::max();

// The first multiple of `period` after `now`. Periodic work that goes by this shares its wake-ups.
constexpr Instant next_beat(Instant now, Duration period) { return now + period - now.time_since_epoch() % period; }

// Dividing by a literal such as 1.0h would give a long double, which some releases of fmt round wrongly.
constexpr double in_seconds(Duration time) { return std::chrono::duration<double>{time}.count(); }
constexpr double in_hours(Duration time) { return in_seconds(time) / 3600; }

}  // namespace sterild
