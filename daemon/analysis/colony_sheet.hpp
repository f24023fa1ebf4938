#pragma once

#include <array>

#include "daemon/analysis/colony_heading.hpp"
#include "daemon/analysis/table.hpp"

namespace sterild::analysis {

// The columns that make up the counts before treatment, or those after it.
struct SideColumns {
  std::size_t count = 0;
  std::optional<std::size_t> dilution;
  std::optional<std::size_t> volume;
};

// A table of colony counts, with the meaning of each column.
struct ColonySheet {
  std::vector<Row> titles;
  Row headings;  // with any row of units
  std::vector<Row> samples;
  std::vector<ColonyHeading> meanings;  // one for each heading
  std::array<SideColumns, 2> sides;     // before, and after

  [[nodiscard]] std::vector<std::size_t> used_columns() const;
};

// Throws std::invalid_argument, also where it is not certain which counts a dilution or a volume belongs to.
[[nodiscard]] ColonySheet colony_sheet(const std::string& bytes);

}  // namespace sterild::analysis
