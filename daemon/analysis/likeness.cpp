#include "daemon/analysis/likeness.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "daemon/analysis/cell.hpp"
#include "daemon/analysis/distributions.hpp"

namespace sterild::analysis {
namespace {

bool differ(Estimate first, Estimate second, double least) {
  if (first.value > second.value) std::swap(first, second);
  return !first.is_floor &&
         second.value - first.value > std::max(least, 2.5 * std::sqrt(first.variance + second.variance));
}

Estimate pooled(const Comparison& table, const Comparison::Choice& is_in) {
  if (table.of_rows) return table.of_rows(is_in);
  Estimate mean;
  for (std::size_t row = 0, count = 0; row < table.rows.size(); ++row) {
    if (is_in(row)) mean.value += (table.of_row(row).value - mean.value) / static_cast<double>(++count);
  }
  return mean;
}

// The lowest that is no mere floor, and the highest.
struct Extremes {
  std::optional<Estimate> low;
  std::optional<Estimate> high;

  void add(const Estimate& each) {
    if (!each.is_floor && (!low || each.value < low->value)) low = each;
    if (!high || each.value > high->value) high = each;
  }
  [[nodiscard]] bool differ_by(double least) const { return low && differ(*low, *high, least); }
};

// A line for each group, if their results differ: plainly, or by an analysis of variance.
std::vector<std::string> unlike_groups(const Comparison& table, std::size_t column) {
  constexpr std::size_t most_groups = 24;
  std::vector<std::string_view> names;
  std::map<std::string_view, std::pair<double, double>> sums;  // each group's count, and the sum of its results
  double squares = 0;
  const double origin = table.of_row(0).value;
  for (std::size_t row = 0; row < table.rows.size() && names.size() <= most_groups; ++row) {
    auto& [count, sum] = sums[table.rows[row].at(column)];
    if (++count == 1) names.push_back(table.rows[row].at(column));
    sum += table.of_row(row).value - origin;
    squares += std::pow(table.of_row(row).value - origin, 2);
  }
  // A column that only names or numbers the rows says no more than the rows themselves do.
  const bool is_label =
      counts_up(table.rows, column) || (column == label_column(table.used) && !number_in(names.front()));
  if (names.size() < 2 || names.size() > most_groups || (names.size() == table.rows.size() && is_label)) return {};

  Extremes extremes;
  std::vector<std::string> lines;
  double between = 0;
  double total = 0;
  for (const auto name : names) {
    const auto result = pooled(table, [&](std::size_t row) { return table.rows[row].at(column) == name; });
    extremes.add(result);
    lines.push_back(fmt::format("{} gives {}", text::quote(name), table.in_words(result)));
    between += std::pow(sums[name].second, 2) / sums[name].first;
    total += sums[name].second;
  }
  const auto groups = static_cast<double>(names.size());
  const auto count = static_cast<double>(table.rows.size());
  const bool is_significant =
      count > groups && f_test(between - total * total / count, groups - 1, squares - between, count - groups) < 0.05;
  return extremes.differ_by(is_significant ? table.slight : table.plain) ? lines : std::vector<std::string>{};
}

// As "7", "S12" and "B" are.
bool is_numbered(std::string_view label) {
  return has_a_digit(label) || label.size() == 1 || (label.size() == 2 && static_cast<unsigned char>(label[0]) > 0x7F);
}

// One column's figures, in the rows so far.
struct RunningSummary {
  double count = 0;
  double sum = 0;
  double least = HUGE_VAL;
  double most = 0;

  void add(double figure) { *this = {count + 1, sum + figure, std::min(least, figure), std::max(most, figure)}; }
  [[nodiscard]] bool has_sum(double figure) const { return std::abs(figure - sum) <= sum * 1e-6; }
  [[nodiscard]] bool has_mean(double figure) const {
    return std::abs(figure - sum / count) <= std::max(0.5, figure / 2000);
  }
};

}  // namespace

std::size_t label_column(const std::vector<std::size_t>& used) {
  std::size_t column = 0;
  while (std::ranges::count(used, column) > 0) ++column;
  return column;
}

std::string row_name(const Row& row, const std::vector<std::size_t>& used) {
  const auto label = row.at(label_column(used));
  return label.empty() ? fmt::format("Line {}", row.line) : fmt::format("Line {} ({})", row.line, text::quote(label));
}

// Far is beyond three standard deviations, as the median distance from the median estimates them.
void name_far_rows(const Comparison& table, Sources& sources, const Comparison::Choice& is_odd) {
  std::vector<float> values;
  values.reserve(table.rows.size());
  Extremes extremes;
  bool has_odd = false;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    has_odd = has_odd || (is_odd && is_odd(row));
    values.push_back(static_cast<float>(table.of_row(row).value));
    extremes.add(table.of_row(row));
  }
  const auto median = [&] {
    const auto middle = values.begin() + std::ssize(values) / 2;
    return std::ranges::nth_element(values, middle), *middle;
  };
  const float centre = median();
  for (auto& value : values) value = std::abs(value - centre);
  const double reach = std::max(3 * 1.4826 * double{median()}, table.plain / 2);
  const auto is_far = [&](std::size_t row) {
    return has_odd ? is_odd(row) : differ(table.of_row(row), {centre}, reach);
  };

  std::optional<std::string> rest;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    if (!is_far(row)) continue;
    if (!rest) rest = table.in_words(pooled(table, std::not_fn(is_far)));
    sources.caution(fmt::format("{} gives {}, which is far from the rest, and is pooled with them. They alone give {}.",
                                row_name(table.rows[row], table.used), table.in_words(table.of_row(row)), *rest));
  }
  if (rest || !extremes.differ_by(table.plain)) return;
  sources.caution(fmt::format("The rows give from {} to {}, and are pooled as if they were alike.",
                              table.in_words(*extremes.low), table.in_words(*extremes.high)));
}

std::vector<std::string> name_unlike_groups(const Comparison& table, Sources& sources) {
  std::vector<std::string> columns;
  const auto width = std::ranges::max(table.rows, {}, &Row::size).size;
  for (std::size_t column = 0; column < width; ++column) {
    const auto groups =
        std::ranges::count(table.used, column) > 0 ? std::vector<std::string>{} : unlike_groups(table, column);
    if (groups.empty()) continue;
    columns.push_back(table.headings.name_of(column));
    sources.caution(fmt::format("The rows differ in {}, and were pooled as if they did not: {}.",
                                text::quote(columns.back()), fmt::join(groups, ", ")));
  }
  return columns;
}

void set_summaries_aside(std::vector<Row>& rows, const std::vector<std::size_t>& used,
                         const std::function<std::vector<double>(const Row&)>& figures, Sources& sources) {
  const auto column = label_column(used);
  const bool has_labels = column < used.front();
  const bool has_pattern = has_labels && is_numbered(rows.front().at(column));
  std::vector<RunningSummary> above(figures(rows.front()).size());
  std::erase_if(rows, [&](const Row& row) {
    const auto own = figures(row);
    const auto all = [&](const auto& test) { return above.front().count > 1 && std::ranges::equal(above, own, test); };
    const bool varies = std::ranges::any_of(above, [](const auto& each) { return each.least < each.most; });
    const bool is_named = has_labels && !is_numbered(row.at(column));
    const bool sums_up = all(std::mem_fn(&RunningSummary::has_sum)) ||
                         (is_named && (varies || has_pattern) && all(std::mem_fn(&RunningSummary::has_mean)));
    const bool is_extreme = is_named && varies &&
                            (all([](auto each, double figure) { return figure == each.least; }) ||
                             all([](auto each, double figure) { return figure == each.most; }));
    const bool stands_out = has_pattern && is_named;
    if (sums_up && stands_out) {
      sources.caution(row_name(row, used) + " holds the sum or the mean of the rows above it, so it is left out.");
      return true;
    }
    if (stands_out)
      sources.caution(row_name(row, used) +
                      " is not labelled as the others are, and is pooled with them. Remove it if it is no sample.");
    if (!stands_out && (sums_up || is_extreme))
      sources.caution(row_name(row, used) +
                      " equals a sum, a mean or an extreme of the rows above it, and is pooled with them. Remove it if "
                      "it is a summary.");
    for (std::size_t place = 0; place < own.size(); ++place) above[place].add(own[place]);
    return false;
  });
}

bool counts_up(Rows rows, std::size_t column) {
  const auto first = number_in(rows.front().at(column));
  if (!first || (*first != 0 && *first != 1)) return false;
  return std::ranges::all_of(
      rows, [&, expected = *first](const Row& row) mutable { return number_in(row.at(column)) == expected++; });
}

}  // namespace sterild::analysis
