#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "hal/time.hpp"

namespace sterild {

// More than any lamp lasts, and far from overflowing a count of nanoseconds.
constexpr std::chrono::milliseconds longest_duration = 1'000'000h;

// Reads `1500ms`, `90s`, `10 min`, `1.5h` or `1h30m`, to the millisecond. Throws std::invalid_argument, whose message
// gives the cause and the way out.
[[nodiscard]] Duration parse_duration(std::string_view text);

// The same, with days too, as in `30d`. It is for the time between two checks, and so is never zero.
[[nodiscard]] Duration parse_period(std::string_view text);

// Writes a duration as parse_duration() reads it: `1h30m`. Parts of a millisecond are dropped.
[[nodiscard]] std::string format_duration(Duration duration);

// `09:59`, or `1:40:00` from 100 minutes on.
[[nodiscard]] std::string format_clock(std::chrono::seconds time);

}  // namespace sterild
