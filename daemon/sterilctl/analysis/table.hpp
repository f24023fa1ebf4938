#pragma once

#include <string>
#include <vector>

namespace sterild::cli {

struct Row {
  int line = 0;
  std::vector<std::string> cells;  // trimmed, and with none that is empty at the end

  [[nodiscard]] std::string at(std::size_t column) const { return column < cells.size() ? cells[column] : ""; }
};

// The rows of a CSV file that are not blank, in any encoding that a spreadsheet saves and with any of its separators.
// With `commas_separate` off, a file that has no other separator is one column. Throws std::invalid_argument.
[[nodiscard]] std::vector<Row> read_table(const std::string& bytes, bool commas_separate = true);

}  // namespace sterild::cli
