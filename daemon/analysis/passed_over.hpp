#pragma once

#include "daemon/analysis/colony_sheet.hpp"

namespace sterild::analysis {

// Refuses a title, a note or an unused column that could change the result. Throws std::invalid_argument.
void reject_what_would_be_passed_over(const ColonySheet& sheet);

// The headings of unused columns, such as an exposure or an area, which show that the rows are not replicates.
[[nodiscard]] std::vector<std::string> unlike_conditions(const ColonySheet& sheet);

}  // namespace sterild::analysis
