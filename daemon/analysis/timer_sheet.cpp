#include "daemon/analysis/timer_sheet.hpp"

#include <algorithm>
#include <stdexcept>

#include "daemon/analysis/cell.hpp"
#include "daemon/analysis/stopwatch.hpp"

namespace sterild::analysis {
namespace {

bool is_unit_word(std::string_view word) {
  static const Vocabulary patterns{"in hh mm ss cc ff sss no n"};
  return time_unit(word) || patterns.has(word);
}

bool is_units_row(const Row& row) {
  return std::ranges::all_of(row.cells, [](const std::string& cell) {
    const auto text = plain(cell);
    return text.find_first_of("123456789") == std::string::npos && std::ranges::all_of(words_in(text), is_unit_word);
  });
}

bool is_a_heading_of_times(const std::string& cell) {
  static const Vocabulary words{
      "time times reading readings duration stopwatch measured elapsed actual lap waktu время"};
  const auto text = plain(cell);
  const auto found = words_in(text);
  return !found.empty() && std::ranges::all_of(found, [](auto word) { return words.has(word) || time_unit(word); });
}

// A cell such as "9:58 (first run)" or "approx 599"; or one such as "9m5x", which begins with a figure, is no date, and
// has no word of its own.
bool may_be_a_reading(const std::string& cell) {
  const auto text = plain(cell);
  if (Scanner scanner{text}; scanner.take("approx") || scanner.take("about")) return has_a_digit(text);
  if (const auto first = text.substr(0, text.find(' '));
      first.find_first_of(":'.") != std::string::npos && is_time(first))
    return true;
  if (text.find_first_of(":.") != std::string::npos && is_time(text.substr(1)))
    return true;  // with a stray key before it
  const auto start = text.find_first_not_of("~<>=-+(' ");
  const bool is_date = std::ranges::count(text, '-') > 1 || std::ranges::count(text, '/') > 1 ||
                       (std::ranges::count(text, '.') > 1 && contains(text, ".20"));
  return start != std::string::npos && is_digit(text[start]) && !is_date &&
         std::ranges::all_of(words_in(text), [](auto word) { return word.size() < 3 || time_unit(word); });
}

// A row such as "Set time,600" or "Temperature:,22", above the table.
bool is_a_fact_about_the_trial(const Row& row) {
  static const Vocabulary facts{"date temp* humidity runs serial cabinet device model"};
  const auto label = plain(row.at(0));
  return row.cells.size() == 2 && may_be_a_reading(row.cells[1]) && !has_a_digit(label) &&
         (names_the_set_time(label) || facts.is_mentioned_in(label));
}

// "Run 1" begins a run, whatever its reading is.
bool is_a_numbered_run(const Row& row) {
  static const Vocabulary words{"run lap trial"};
  const auto label = plain(row.at(0));
  return row.cells.size() == 2 && words.covers(label) && label.ends_with(" 1") &&
         !is_a_heading_of_times(row.cells[1]) && !words.is_mentioned_in(plain(row.cells[1]));
}

bool holds_a_run(const Row& row) {
  if (is_a_numbered_run(row)) return true;
  return std::ranges::any_of(row.cells, is_time) && !is_a_fact_about_the_trial(row);
}

constexpr std::string_view not_a_time = "is not a time; write seconds, or m:ss";

// No row above the runs may be a first reading that was written wrongly.
void reject_lost_readings(Rows above) {
  for (bool is_under_a_heading = false; const auto& row : above) {
    if (is_a_fact_about_the_trial(row)) continue;
    const auto reading = std::ranges::find_if(row.cells, may_be_a_reading);
    if (reading != row.cells.end()) reject(row, static_cast<std::size_t>(reading - row.cells.begin()), not_a_time);
    const bool is_heading = std::ranges::any_of(row.cells, is_a_heading_of_times);
    if (is_under_a_heading && !is_heading && !is_units_row(row)) reject(row, row.cells.size() - 1, not_a_time);
    is_under_a_heading = is_under_a_heading || is_heading;
  }
}

TimerSheet parted(std::vector<Row> rows) {
  const auto first = std::ranges::find_if(rows, holds_a_run);
  Rows above{rows.begin(), first};
  reject_lost_readings(above);
  if (first == rows.end()) throw std::invalid_argument{"has no readings; give a column of seconds, or of m:ss"};

  TimerSheet sheet;
  if (!above.empty() && !is_a_fact_about_the_trial(above.back())) {
    const bool has_units = above.size() > 1 && is_units_row(above.back()) &&
                           above[above.size() - 2].cells.size() >= above.back().cells.size();
    sheet.headings = above[above.size() - (has_units ? 2 : 1)];
    if (has_units) join_headings(sheet.headings, above.back());
  }
  rows.erase(rows.begin(), first);
  sheet.runs = std::move(rows);
  return sheet;
}

}  // namespace

// "598,75" is one reading or two columns. Only headings, or numbered runs, can tell.
TimerSheet timer_sheet(const std::string& bytes) {
  auto sheet = parted(read_table(bytes));
  const auto wide = std::ranges::find_if(sheet.runs, [](const Row& row) { return row.cells.size() > 1; });
  if (wide == sheet.runs.end() || sheet.headings.cells.size() > 1 ||
      (sheet.runs.size() > 1 && counts_up(sheet.runs, 0)))
    return sheet;

  auto unsplit = read_table(bytes, false);
  const auto whole = std::ranges::find(unsplit, wide->line, &Row::line);
  if (whole == unsplit.end() || whole->cells.size() > 1 || !is_time(whole->at(0))) return sheet;
  if (sheet.headings.cells.empty() && number_in(whole->at(0)))
    reject(*whole, 0, "may be one reading with a decimal comma, or two columns; add a heading row");
  // In "9:58,75" the comma is a decimal one. In "7,9:58" it is not, and that is no time.
  return parted(std::move(unsplit));
}

bool counts_up(Rows rows, std::size_t column) {
  const auto first = number_in(rows.front().at(column));
  if (!first || (*first != 0 && *first != 1)) return false;
  return std::ranges::all_of(
      rows, [&, expected = *first](const Row& row) mutable { return number_in(row.at(column)) == expected++; });
}

bool names_the_set_time(const std::string& cell) {
  static const Vocabulary words{"set setting setpoint target nominal expected programmed"};
  return words.is_mentioned_in(plain(cell));
}

}  // namespace sterild::analysis
