#pragma once

#include <optional>

#include "daemon/analysis/table.hpp"

namespace sterild::analysis {

// Each sample's counts, with its dilutions and plated volumes allowed for.
struct ColonyCounts {
  std::vector<double> before;
  std::vector<double> after;
  double one_survivor = 1;  // the most that a single colony after treatment would have added
  bool has_limits = false;  // some counts before are lower limits, or some after are upper limits
  Sources sources;
  std::vector<std::string> unlike_conditions;
};

// Reads a table's bytes. A plate that is marked TNTC has more than `counting_limit` colonies. Anything wrong or
// ambiguous throws std::invalid_argument.
[[nodiscard]] ColonyCounts read_colony_counts(const std::string& bytes, std::optional<double> counting_limit = {});

}  // namespace sterild::analysis
