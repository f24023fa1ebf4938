#include "daemon/analysis/timer_sheet.hpp"

#include <algorithm>
#include <cmath>

#include "daemon/analysis/cell.hpp"
#include "daemon/analysis/likeness.hpp"
#include "daemon/analysis/stopwatch.hpp"

namespace sterild::analysis {
namespace {

bool is_units_row(const Row& row) {
  static const Vocabulary patterns{"in hh mm ss cc ff sss no n"};
  return !row.find([](std::string_view cell) {
    const auto text = plain(cell);
    return text.find_first_of("123456789") != std::string::npos ||
           !std::ranges::all_of(words_in(text), [](auto word) { return time_unit(word) || patterns.has(word); });
  });
}

// A cell such as "9:58 (first run)" or "approx 599"; or one such as "9m5x", which begins with a figure, is no date, and
// has no word of its own.
bool may_be_a_reading(std::string_view cell, double set) {
  const auto text = plain(cell);
  if (const auto last = seconds_in(text.substr(text.rfind(' ') + 1));
      last && *last != set && std::abs(*last / set - 1) < 0.1)
    return true;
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

// A row such as "Set time,600" or "Temperature:,22". It is one above the headings, or one that can't be a run.
bool is_a_fact(const Row& row, double set, int headings_line) {
  if (row.size != 2 || has_a_digit(row.at(0)) || row.at(0).empty() || !may_be_a_reading(row.at(1), set)) return false;
  const double ratio = seconds_in(row.at(1)).value_or(set) / set;
  return row.line < headings_line || names_the_set_time(row.at(0)) ||
         (headings_line == 0 && (ratio < 1.0 / 3 || ratio > 3));
}

// "Run 1" begins a run, whatever its reading is.
bool is_a_numbered_run(const Row& row, const Row& last) {
  const auto stem = [](std::string_view label) { return label.substr(0, label.rfind(' ') + 1); };
  return row.at(0).ends_with(" 1") && row.size == last.size && stem(row.at(0)) == stem(last.at(0));
}

TimerSheet parted(Table table, double set) {
  constexpr std::string_view not_a_time = "is not a time; write seconds, or m:ss";
  TimerSheet sheet{std::move(table)};
  auto& rows = sheet.rows;
  const auto heads =
      std::ranges::find_if(rows, [](const Row& row) { return row.find(is_a_heading_of_times) && !row.find(is_time); });
  const int headings_line = heads != rows.end() ? heads->line : 0;
  const auto first = std::ranges::find_if(rows, [&](const Row& row) {
    return is_a_numbered_run(row, rows.back()) || (row.find(is_time) && !is_a_fact(row, set, headings_line));
  });

  // No row above the runs may be a first reading that was written wrongly.
  std::vector<Row> above;
  for (const auto& row : Rows{rows.begin(), first}) {
    if (is_a_fact(row, set, headings_line)) {
      if (!names_the_set_time(row.at(0)) && (headings_line == 0 || seconds_in(row.at(1)) > set / 3))
        sheet.stray.push_back(row);
      above.clear();
      continue;
    }
    if (const auto reading = row.find([&](std::string_view cell) { return may_be_a_reading(cell, set); }))
      reject(row, *reading, not_a_time);
    if (headings_line != 0 && row.line > headings_line && !row.find(is_a_heading_of_times) && !is_units_row(row))
      reject(row, row.size - 1, not_a_time);
    if (above.size() == 2) above.erase(above.begin());
    above.push_back(row);
  }
  if (first == rows.end()) throw std::invalid_argument{"has no readings; give a column of seconds, or of m:ss"};
  if (above.size() > 1 && is_units_row(above.back()) && above[above.size() - 2].size >= above.back().size)
    sheet.headings.join(above[above.size() - 2]);
  if (!above.empty()) sheet.headings.join(above.back());
  rows.erase(rows.begin(), first);
  return sheet;
}

}  // namespace

// "598,75" is one reading or two columns. Only headings, or numbered runs, can tell.
TimerSheet timer_sheet(const std::string& bytes, double set) {
  auto sheet = parted(Table{bytes}, set);
  const auto wide = std::ranges::find_if(sheet.rows, [](const Row& row) { return row.size > 1; });
  if (wide == sheet.rows.end() || sheet.headings.names.size() > 1 ||
      (sheet.rows.size() > 1 && counts_up(sheet.rows, 0)))
    return sheet;

  // In "9:58,75" the comma is a decimal one. In "7,9:58" it is not, and that is no time.
  const auto whole = fmt::format("{},{}", wide->at(0), wide->at(1));
  if (wide->size > 2 || !is_time(whole) || bytes.find(',') == std::string::npos) return sheet;
  const int line = wide->line;
  const bool has_headings = !sheet.headings.names.empty();
  sheet.rows = std::vector<Row>{};
  Table unsplit{bytes, false};
  const auto same = std::ranges::find(unsplit.rows, line, &Row::line);
  if (!has_headings && same != unsplit.rows.end() && same->size == 1 && number_in(whole))
    reject(*same, 0, "may be one reading with a decimal comma, or two columns; add a heading row");
  return parted(std::move(unsplit), set);
}

bool is_a_heading_of_times(std::string_view cell) {
  static const Vocabulary words{
      "time times reading readings read duration stopwatch measured elapsed actual lap waktu время"};
  const auto text = plain(cell);
  const auto found = words_in(text);
  return !found.empty() && std::ranges::all_of(found, [](auto word) { return words.has(word) || time_unit(word); });
}

bool names_the_set_time(std::string_view cell) {
  static const Vocabulary words{"set setting setpoint target nominal expected programmed"};
  return words.is_mentioned_in(plain(cell));
}

}  // namespace sterild::analysis
