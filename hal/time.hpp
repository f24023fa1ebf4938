#pragma once

#include <chrono>

namespace sterild {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;

// CLOCK_MONOTONIC, which the kernel also stamps edges with. Everything is timed on it.
using Instant = std::chrono::steady_clock::time_point;

// Only ever a label: most Pis have no battery clock, so it jumps.
using WallTime = std::chrono::system_clock::time_point;

constexpr Instant never = Instant::max();

}  // namespace sterild
