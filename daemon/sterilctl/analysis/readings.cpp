#include "daemon/sterilctl/analysis/readings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <span>

#include "daemon/sterilctl/analysis/table.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::cli {
namespace {

using Rows = std::span<const Row>;

[[noreturn]] void reject(const Row& row, std::size_t column, std::string_view why) {
  throw std::invalid_argument{fmt::format("line {}: {} {}", row.line, text::quote(row.at(column)), why)};
}

std::optional<double> number_in(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  return error == std::errc{} && end == cell.data() + cell.size() && value >= 0 && value < 1e18 ? std::optional{value}
                                                                                                : std::nullopt;
}

// 599, 598,5, 9:59, 0:09:59.2 or 599 s.
std::optional<double> seconds_in(std::string cell) {
  if (const auto colon = cell.rfind(':'); colon != std::string::npos) {
    const auto minutes = seconds_in(cell.substr(0, colon));
    const auto seconds = number_in(cell.substr(colon + 1));
    return minutes && seconds && *seconds < 60 ? std::optional{*minutes * 60 + *seconds} : std::nullopt;
  }
  if (const auto plain = number_in(cell)) return plain;
  try {
    std::ranges::replace(cell, ',', '.');
    return in_seconds(parse_duration(cell));
  } catch (const std::invalid_argument& /*not a time*/) {
    return std::nullopt;
  }
}

// Whether the cell contains one of the given words.
bool mentions(const std::string& cell, std::initializer_list<std::string_view> words) {
  std::string word;
  for (const char letter : text::ascii_lower(cell) + ' ') {
    if ((letter >= 'a' && letter <= 'z') || static_cast<unsigned char>(letter) >= 0x80) {
      word += letter;
    } else if (std::ranges::count(words, std::exchange(word, "")) > 0) {
      return true;
    }
  }
  return false;
}

void reject_summaries(Rows rows) {
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      if (mentions(row.at(column), {"total", "sum", "mean", "average", "avg", "sd", "stdev", "median", "jumlah", "rata",
                                    "Итого", "итого", "Среднее", "среднее"})) {
        reject(row, column, "looks like a summary, which would count as a sample; remove that row");
      }
    }
  }
}

bool counts_up(Rows rows, std::size_t column) {
  const auto first = number_in(rows.front().at(column));
  if (!first || (*first != 0 && *first != 1)) return false;
  return std::ranges::all_of(
      rows, [&, expected = *first](const Row& row) mutable { return number_in(row.at(column)) == expected++; });
}

struct Sheet {
  std::vector<Row> rows;
  Row headings;
};

// Rows before the first that holds a time are titles and headings.
Sheet timer_sheet(std::vector<Row> rows) {
  const auto first = std::ranges::find_if(rows, [](const Row& row) {
    return std::ranges::any_of(row.cells, [](const auto& cell) { return seconds_in(cell).has_value(); });
  });
  if (first == rows.end()) throw std::invalid_argument{"has no readings; give a column of seconds, or of m:ss"};
  return {{first, rows.end()}, first == rows.begin() ? Row{} : *std::prev(first)};
}

// "598,75" is one reading or two columns. Only headings, or numbered runs, can tell.
Sheet timer_sheet(const std::string& bytes) {
  auto sheet = timer_sheet(read_table(bytes));
  const auto wide = std::ranges::find_if(sheet.rows, [](const Row& row) { return row.cells.size() > 1; });
  if (wide == sheet.rows.end() || sheet.headings.cells.size() > 1 ||
      (sheet.rows.size() > 1 && counts_up(sheet.rows, 0)))
    return sheet;

  const auto unsplit = read_table(bytes, false);
  const auto whole = std::ranges::find(unsplit, wide->line, &Row::line);
  if (whole == unsplit.end() || whole->cells.size() > 1 || !seconds_in(whole->at(0))) return sheet;
  if (sheet.headings.cells.empty())
    reject(*whole, 0, "may be one reading with a decimal comma, or two columns; add a heading row");
  return timer_sheet(unsplit);
}

std::size_t timing_column(const Sheet& sheet, const std::optional<std::string>& wanted) {
  std::vector<std::size_t> candidates;
  const auto width = std::ranges::max(sheet.rows, {}, [](const Row& row) { return row.cells.size(); }).cells.size();
  for (std::size_t column = 0; column < width; ++column) {
    const auto heading = sheet.headings.at(column);
    if (wanted && (text::ascii_lower(heading) == text::ascii_lower(*wanted) || std::to_string(column + 1) == *wanted))
      return column;
    const bool has_times =
        std::ranges::any_of(sheet.rows, [&](const Row& row) { return seconds_in(row.at(column)).has_value(); });
    const bool numbers_runs =
        width > 1 && (counts_up(sheet.rows, column) || heading == "#" ||
                      (column == 0 && mentions(heading, {"run", "no", "n", "nr", "trial", "number"})));
    if (has_times && !numbers_runs) candidates.push_back(column);
  }
  if (wanted) throw std::invalid_argument{fmt::format("has no column {}", text::quote(*wanted))};
  if (candidates.empty()) throw std::invalid_argument{"has run numbers, but no readings"};
  if (candidates.size() > 1)
    throw std::invalid_argument{"has several columns that could be the readings; name one with --column"};
  return candidates.front();
}

double count_in(const Row& row, std::size_t column) {
  auto cell = row.at(column);
  const auto mark = cell.find_first_of(".,");
  if (mark <= 3 && cell.size() == mark + 4 && cell.front() != '0' && number_in(cell)) {
    reject(row, column, "may have a thousands separator or a decimal mark; write it with neither");
  }
  for (auto space = cell.rfind(' '); space != std::string::npos && (cell.size() - space) % 3 == 1;
       space = cell.rfind(' '))
    cell.erase(space, 1);
  if (const auto count = number_in(cell)) return *count;
  reject(row, column,
         cell.empty() ? "is an empty count; fill it in, or remove the row"
                      : "is not a count; give a number, or remove the row");
}

std::optional<std::size_t> headed(const Row& row, std::initializer_list<std::string_view> words) {
  const auto is_it = [&](const std::string& cell) { return mentions(cell, words); };
  const auto found = std::ranges::find_if(row.cells, is_it);
  return found == row.cells.end() ? std::nullopt : std::optional{static_cast<std::size_t>(found - row.cells.begin())};
}

}  // namespace

std::vector<double> read_timings(const std::string& bytes, Duration set,
                                 const std::optional<std::string>& column_name) {
  const auto sheet = timer_sheet(bytes);
  reject_summaries(sheet.rows);
  const auto column = timing_column(sheet, column_name);
  const double set_s = in_seconds(set);

  std::vector<double> readings;
  for (const auto& row : sheet.rows) {
    if (sheet.headings.cells.size() > 1 && row.cells.size() > sheet.headings.cells.size()) {
      reject(row, row.cells.size() - 1, "has no heading; if it follows a decimal comma, put that number in quotes");
    }
    const auto seconds = seconds_in(row.at(column));
    if (!seconds) reject(row, column, "is not a time; write seconds, or m:ss");
    // Which catches minutes, milliseconds, and a spreadsheet's 9:59:00 for 9:59.
    if (*seconds < set_s / 10 || *seconds > set_s * 10)
      reject(row, column, fmt::format("is nowhere near {}; write seconds, or m:ss", format_duration(set)));
    readings.push_back(*seconds);
  }
  return readings;
}

ColonyCounts read_colony_counts(const std::string& bytes) {
  const auto before_in = [](const Row& row) { return headed(row, {"before", "sebelum", "до", "До", "ДО"}); };
  const auto after_in = [](const Row& row) {
    return headed(row, {"after", "sesudah", "setelah", "после", "После", "ПОСЛЕ"});
  };
  const auto rows = read_table(bytes);
  // The last, since a title may have both words.
  const auto headings = std::find_if(rows.rbegin(), rows.rend(), [&](const Row& row) {
    return before_in(row) && after_in(row) && before_in(row) != after_in(row);
  });
  if (headings == rows.rend()) throw std::invalid_argument{"has no row with the headings `before` and `after`"};
  for (const auto& row : Rows{rows.begin(), headings.base() - 1}) {
    if (row.cells.size() > 1 && number_in(row.at(*before_in(*headings))))
      reject(*headings, 0, "begins a second table; give one at a time");
  }
  if (std::ranges::count_if(headings->cells, [&](const auto& cell) {
        return before_in({0, {cell}}) || after_in({0, {cell}});
      }) > 2) {
    throw std::invalid_argument{
        fmt::format("line {}: more than two headings say before or after; rename the others", headings->line)};
  }

  const Rows samples{headings.base(), rows.end()};
  if (samples.empty()) throw std::invalid_argument{"has headings, but no counts"};
  reject_summaries(samples);
  ColonyCounts counts;
  for (const auto& row : samples) {
    if (row.cells.size() > headings->cells.size())
      reject(row, row.cells.size() - 1, "has no heading; is there a comma inside a number?");
    counts.before.push_back(count_in(row, *before_in(*headings)));
    counts.after.push_back(count_in(row, *after_in(*headings)));
  }
  return counts;
}

}  // namespace sterild::cli
