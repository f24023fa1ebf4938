#pragma once

#include <array>

#include "daemon/analysis/plates.hpp"

namespace sterild::analysis {

// What the user says of a table. Each pair is of before, and after. Once the counts are named, no column is guessed.
struct ColonyOptions {
  std::array<std::optional<std::string>, 2> counts;
  std::array<std::optional<std::string>, 2> dilutions;
  std::array<std::optional<std::string>, 2> volumes;
  std::optional<double> counting_limit;
};

// A table of colony counts, parted. Its rows are then only the samples.
struct ColonySheet : Table {
  // Throws std::invalid_argument, also where it is not certain which counts a dilution or a volume belongs to.
  ColonySheet(const std::string& bytes, const ColonyOptions& options);

  std::vector<Row> titles;
  Headings headings;
  std::array<PlateColumns, 2> sides;  // before, and after
};

}  // namespace sterild::analysis
