#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/values/json_fields.hpp"

namespace sterild::analysis {

struct Row {
  int line = 0;
  std::vector<std::string> cells;  // trimmed, and with none that is empty at the end

  [[nodiscard]] const std::string& at(std::size_t column) const {
    static const std::string empty;
    return column < cells.size() ? cells[column] : empty;
  }
};
using Rows = std::span<const Row>;

// The rows of a CSV file or a Markdown table that are not blank, in any encoding that a spreadsheet saves and with any
// of its separators. With `commas_separate` off, a file that has no other separator is one column.
// Throws std::invalid_argument.
[[nodiscard]] std::vector<Row> read_table(const std::string& bytes, bool commas_separate = true);

// Throws std::invalid_argument, with the line, the cell and `why`.
[[noreturn]] void reject(const Row& row, std::size_t column, std::string_view why);

// Adds a row of units or subheadings to the headings above it.
void join_headings(Row& headings, const Row& beneath);

// The column's heading, or its number if it has none.
[[nodiscard]] std::string column_name(const Row& headings, std::size_t column);

// What part of a file went into a result.
struct Sources {
  Sources() = default;
  Sources(const Row& headings, Rows rows, const std::vector<std::size_t>& used);

  std::int64_t first_line = 0;
  std::int64_t last_line = 0;
  std::vector<std::string> used_columns;
  std::vector<std::string> unused_columns;  // those that hold anything
  std::string read_as;                      // in words, for people
  void each_field(json::Fields& field) {
    field("first_line", first_line);
    field("last_line", last_line);
    field("columns_used", used_columns);
    field("columns_not_used", unused_columns);
  }
};

}  // namespace sterild::analysis
