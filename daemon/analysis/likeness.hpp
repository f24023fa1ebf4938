#pragma once

#include <functional>

#include "daemon/analysis/table.hpp"

// Whether the rows of a table are alike enough to be pooled. This goes by their figures, and by no word's meaning.
namespace sterild::analysis {

struct Estimate {
  double value = 0;
  double variance = 0;    // that chance alone gives it, where that is known
  bool is_floor = false;  // so little was left to count that it can't be called lower than another
  bool is_bound = false;  // the truth may be any amount higher
};

struct Comparison {
  using Choice = std::function<bool(std::size_t row)>;

  const Headings& headings;
  Rows rows;
  std::vector<std::size_t> used;  // the columns
  double slight = 0;              // a smaller difference never matters
  double plain = 0;               // a larger one matters even if there are too few rows to test it
  std::function<Estimate(std::size_t row)> of_row;
  std::function<std::string(const Estimate&)> in_words;
  std::function<Estimate(const Choice&)> of_rows;  // pooled; without this, it is their mean
};

// The first column that is not used; `rows.front().size` or more if there is none.
[[nodiscard]] std::size_t label_column(const std::vector<std::size_t>& used);
// As in `Line 4 ("untreated")`.
[[nodiscard]] std::string row_name(const Row& row, const std::vector<std::size_t>& used);

// Cautions against each row that `is_odd`; failing those, each that is far from the rest; and failing those, a wide
// spread.
void name_far_rows(const Comparison& table, Sources& sources, const Comparison::Choice& is_odd = {});
// Cautions against each unused column that sorts the rows into groups with different results, and returns their names.
std::vector<std::string> name_unlike_groups(const Comparison& table, Sources& sources);

// Looks for rows that sum up others, by their `figures` as they were written. One whose label also breaks the pattern
// of the rest is taken out of `rows`. That, or either sign alone, gets a caution. So does a lone row that has the
// figure which all were `aimed` at.
void set_summaries_aside(std::vector<Row>& rows, const std::vector<std::size_t>& used,
                         const std::function<std::vector<double>(const Row&)>& figures, Sources& sources,
                         std::optional<double> aimed = {});

// Whether the column holds 1, 2, 3... or 0, 1, 2...
[[nodiscard]] bool counts_up(Rows rows, std::size_t column);

}  // namespace sterild::analysis
