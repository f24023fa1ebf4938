#pragma once

#include <string>

#include "hal/time.hpp"

namespace sterild {

// `2030-01-31T08:00:00Z`
[[nodiscard]] std::string format_utc(WallTime time);

// `2030-01-31 09:00:00`, in this machine's time zone.
[[nodiscard]] std::string format_local(WallTime time);

// The name of this machine's time zone, which may be empty, and its offset from UTC at that time.
[[nodiscard]] std::string local_zone_name();
[[nodiscard]] std::chrono::seconds local_offset(WallTime time);

// The offset of this machine's time zone at that time: `UTC+01:00`.
[[nodiscard]] std::string format_offset(WallTime time);

// Reads a time as format_utc() writes it; a day alone is refused. Throws std::invalid_argument.
[[nodiscard]] WallTime parse_utc(const std::string& text);

// The first moment of a day in this machine's time zone, `2030-01-31`, or of a second as format_utc() writes it; and
// the first moment after it. They throw std::invalid_argument.
[[nodiscard]] WallTime parse_start(const std::string& text);
[[nodiscard]] WallTime parse_end(const std::string& text);

}  // namespace sterild
