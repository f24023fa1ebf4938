#pragma once

#include "daemon/sterilctl/analysis/colony_sheet.hpp"

namespace sterild::cli {

// Refuses a title, a note or an unused column that could change the result. Throws std::invalid_argument.
void reject_what_would_be_passed_over(const ColonySheet& sheet);

}  // namespace sterild::cli
