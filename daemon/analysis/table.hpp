#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/values/json_fields.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::analysis {

// A row of a Table, which must outlive it. Its cells are trimmed, and the last is not empty.
struct Row {
  const char* const* starts = nullptr;  // of each cell, and of what follows the last
  std::uint32_t size = 0;
  int line = 0;

  [[nodiscard]] std::string_view at(std::size_t column) const {
    return column < size ? std::string_view{starts[column], starts[column + 1]} : std::string_view{};
  }
  // The first column whose cell passes the test.
  [[nodiscard]] std::optional<std::size_t> find(const auto& test) const {
    for (std::size_t column = 0; column < size; ++column) {
      if (test(at(column))) return column;
    }
    return std::nullopt;
  }
};
using Rows = std::span<const Row>;

// The rows of a CSV file or a Markdown table that are not blank, in any encoding that a spreadsheet saves and with any
// of its separators.
class Table {
 public:
  static constexpr std::size_t most_columns = 256;

  // With `commas_separate` off, a file that has no other separator is one column. Throws std::invalid_argument.
  explicit Table(const std::string& bytes, bool commas_separate = true);
  Table(Table&&) = default;
  Table& operator=(Table&&) = default;

  std::vector<Row> rows;

 private:
  void split(const std::string& text, char separator);
  void add_row(int line, std::vector<std::string>& cells);

  std::vector<char> letters_;
  std::vector<const char*> starts_;
};

// A row of headings, with any row of units beneath it. There are no names if the table has no headings.
struct Headings {
  int line = 0;
  std::vector<std::string> names;

  void join(const Row& beneath);
  [[nodiscard]] std::string_view at(std::size_t column) const {
    return column < names.size() ? names[column] : std::string_view{};
  }
  // The heading, or the column's number if it has none.
  [[nodiscard]] std::string name_of(std::size_t column) const;
  // The column that an option names, by its heading, the beginning of that, or its number. Throws
  // std::invalid_argument.
  [[nodiscard]] std::size_t called(const std::string& wanted, std::size_t width = 0) const;
};

// The first row that has a cell of that name, or, for a number, any text. Throws std::invalid_argument.
[[nodiscard]] std::size_t row_that_heads(Rows rows, const std::string& wanted);

// Throws std::invalid_argument, with the line of a row or of the headings, the cell and `why`.
[[noreturn]] void reject(const auto& row, std::size_t column, std::string_view why) {
  throw std::invalid_argument{fmt::format("line {}: {} {}", row.line, text::quote(row.at(column)), why)};
}

// What part of a file went into a result, and what a reader should know before trusting it.
struct Sources {
  void take(const Headings& headings, Rows rows, const std::vector<std::size_t>& used);
  // Only the first twenty are kept.
  void caution(std::string sentence);
  // Each line begins with a newline, and `width` is that of the names before them.
  [[nodiscard]] std::string in_words(std::size_t width) const;

  std::size_t row_count = 0;
  std::int64_t first_line = 0;
  std::int64_t last_line = 0;
  std::vector<std::string> used_columns;
  std::vector<std::string> unused_columns;  // those that hold anything
  std::string read_as;                      // in words, for people
  std::vector<std::string> cautions;
  void each_field(json::Fields& field) {
    field("first_line", first_line);
    field("last_line", last_line);
    field("columns_used", used_columns);
    field("columns_not_used", unused_columns);
    field("read_as", read_as);
    field("cautions", cautions);
  }
};

}  // namespace sterild::analysis
