#pragma once

#include "daemon/analysis/table.hpp"

namespace sterild::analysis {

// A file of timings, parted into its headings and its runs.
struct TimerSheet {
  Row headings;  // with any row of units; it has no cells if the file has no headings
  std::vector<Row> runs;
};

// Throws std::invalid_argument, also where a row that would be passed over may be a reading.
[[nodiscard]] TimerSheet timer_sheet(const std::string& bytes);

// Whether the column holds 1, 2, 3... or 0, 1, 2...
[[nodiscard]] bool counts_up(Rows rows, std::size_t column);

// Whether a heading or a label names the time that was set, and not one that was measured.
[[nodiscard]] bool names_the_set_time(const std::string& cell);

}  // namespace sterild::analysis
