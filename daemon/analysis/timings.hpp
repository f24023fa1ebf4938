#pragma once

#include <optional>

#include "daemon/analysis/table.hpp"
#include "hal/time.hpp"

namespace sterild::analysis {

struct Timings {
  std::vector<double> seconds;
  Sources sources;
};

// Reads a table's bytes. `column` is a heading, or a number from 1; it is needed only where several columns could be
// the readings. Anything wrong or ambiguous throws std::invalid_argument.
[[nodiscard]] Timings read_timings(const std::string& bytes, Duration set,
                                   const std::optional<std::string>& column = {});

}  // namespace sterild::analysis
