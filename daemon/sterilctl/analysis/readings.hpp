#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/sterilctl/analysis/statistics.hpp"

// Readers of a CSV file's bytes. They never guess: anything wrong or ambiguous throws std::invalid_argument.
namespace sterild::cli {

// `column` is a heading, or a number from 1; it is needed only where several columns could be the readings.
[[nodiscard]] std::vector<double> read_timings(const std::string& bytes, Duration set,
                                               const std::optional<std::string>& column = {});

[[nodiscard]] ColonyCounts read_colony_counts(const std::string& bytes);

}  // namespace sterild::cli
