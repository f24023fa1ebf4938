#pragma once

#include "daemon/analysis/table.hpp"

namespace sterild::analysis {

// A file of timings, parted. Its rows are then only the runs.
struct TimerSheet : Table {
  Headings headings;
  std::vector<Row> stray;  // rows above the runs that have a figure, and may be runs themselves
};

// `set` is in seconds. Throws std::invalid_argument, also where a row that would be passed over may be a reading.
[[nodiscard]] TimerSheet timer_sheet(const std::string& bytes, double set);

// Whether a cell is one of the ordinary headings of a column of readings.
[[nodiscard]] bool is_a_heading_of_times(std::string_view cell);
// Whether a heading or a label names the time that was set, and not one that was measured.
[[nodiscard]] bool names_the_set_time(std::string_view cell);

}  // namespace sterild::analysis
