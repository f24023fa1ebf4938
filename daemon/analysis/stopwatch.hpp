#pragma once

#include <optional>
#include <string_view>

// Times as stopwatches and their apps write them. All results are in seconds.
namespace sterild::analysis {

struct TimeNotation {
  double unit = 1;                // of a bare number
  bool ends_in_fraction = false;  // 9:58:75 is minutes, seconds and hundredths, and has no hours
};

// Reads 599, 598,5, 9:59, 0:09:59.2, 9'58"75, 9m58.75s and "Lap 2: 09:58.75".
[[nodiscard]] std::optional<double> seconds_in(std::string_view cell, TimeNotation notation = {});

// Whether the cell is a time in any notation.
[[nodiscard]] bool is_time(std::string_view cell);

// The length of a unit such as "min" or "sec".
[[nodiscard]] std::optional<double> time_unit(std::string_view plain_word);

}  // namespace sterild::analysis
