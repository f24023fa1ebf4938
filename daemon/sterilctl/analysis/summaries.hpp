#pragma once

#include "daemon/sterilctl/analysis/table.hpp"

namespace sterild::cli {

// Refuses a row that its label calls a total, a mean or the like. "Total coliforms" and "SD card" are samples.
void reject_labelled_summaries(Rows rows);

// Refuses a row that its label leaves in doubt, if it holds the sum or the mean of rows just above it. Each of `series`
// is a column's value for every row.
void reject_computed_summaries(Rows rows, const std::vector<std::vector<double>>& series);

}  // namespace sterild::cli
