#pragma once

#include "daemon/analysis/table.hpp"

// Finds the rows that would count as samples, and are not.
namespace sterild::analysis {

// Refuses a row that is labelled as a total, a mean, a control or the like, or that is marked to be left out.
// "Total coliforms" and "SD card" are samples.
void reject_rows_that_are_not_samples(const Row& headings, Rows rows);

// Refuses a row that its label leaves in doubt, if it holds the sum or the mean of rows just above it. Each of `series`
// is a column's value for every row.
void reject_computed_summaries(Rows rows, const std::vector<std::vector<double>>& series);

}  // namespace sterild::analysis
