#include "daemon/analysis/likeness.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "daemon/analysis/cell.hpp"
#include "daemon/analysis/distributions.hpp"
#include "displays/text/unicode.hpp"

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
  const double least = is_significant ? table.slight : count <= 3 ? 2 * table.slight : table.plain;
  return extremes.differ_by(least) ? lines : std::vector<std::string>{};
}

// One column's figures, in the rows so far.
struct RunningSummary {
  double count = 0;
  double sum = 0;
  double squares = 0;
  double least = HUGE_VAL;
  double most = 0;

  void add(double figure) {
    *this = {count + 1, sum + figure, squares + figure * figure, std::min(least, figure), std::max(most, figure)};
  }
  [[nodiscard]] double deviation() const { return std::sqrt((squares - sum * sum / count) / (count - 1)); }
  [[nodiscard]] RunningSummary without(double figure) const { return {count - 1, sum - figure}; }
};

// Whether the figure is the exact one, rounded as far as it was written.
bool is_rounded(double figure, double exact) {
  double place = figure < 1e4 ? 1 : std::pow(10, std::floor(std::log10(figure)) - 2);
  while (place > 1e-3 && std::abs(std::remainder(figure, place)) > place / 1e6) place /= 10;
  return std::abs(figure - exact) <= place * 0.501;
}

bool is_sum(const RunningSummary& of, double figure) { return std::abs(figure - of.sum) <= of.sum * 1e-6; }
bool is_mean(const RunningSummary& of, double figure) { return is_rounded(figure, of.sum / of.count); }
bool is_deviation(const RunningSummary& of, double figure) { return is_rounded(figure, of.deviation()); }
bool is_least(const RunningSummary& of, double figure) { return figure == of.least; }
bool is_most(const RunningSummary& of, double figure) { return figure == of.most; }

// The labels of a table's rows, by their shapes: "S12" has the shape of "T3", and "7" that of "40".
class Labels {
 public:
  Labels(Rows rows, std::size_t column) : column_{column} {
    shapes_.reserve(rows.size());
    for (const auto& row : rows) shapes_.push_back(shape_of(row));
    std::ranges::sort(shapes_);
    for (auto most = std::min<std::ptrdiff_t>(std::ssize(rows) - 2, 1); const auto shape : shapes_) {
      if (is_numbered(shape) && count(shape) > most) std::tie(pattern_, most) = std::pair{shape, count(shape)};
    }
  }
  [[nodiscard]] bool is_lone(const Row& row) const { return count(shape_of(row)) == 1 && shape_of(row) != pattern_; }
  [[nodiscard]] bool breaks_the_pattern(const Row& row) const {
    return pattern_ && (is_lone(row) || !is_numbered(shape_of(row)));
  }

 private:
  // It is a hash, whose lowest bit says whether the label has a number, or a letter by itself.
  using Shape = std::uint32_t;
  static bool is_numbered(Shape shape) { return shape % 2 == 1; }
  [[nodiscard]] Shape shape_of(const Row& row) const {
    const auto label = plain(row.at(column_));
    std::string shape = has_a_digit(label) ? "#" : "";
    bool has_mark = !shape.empty();
    for (const auto word : words_in(label)) {
      const bool is_one_letter = text::first_of(word).length == word.size();
      shape += is_one_letter ? "?" : word;
      has_mark = has_mark || (is_one_letter && word == label);
    }
    return static_cast<Shape>(std::hash<std::string>{}(shape)*2) + (has_mark ? 1 : 0);
  }
  [[nodiscard]] std::ptrdiff_t count(Shape shape) const {
    return std::ranges::upper_bound(shapes_, shape) - std::ranges::lower_bound(shapes_, shape);
  }

  std::size_t column_;
  std::vector<Shape> shapes_;
  std::optional<Shape> pattern_;  // the commonest numbered shape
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
  RunningSummary spread;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    has_odd = has_odd || (is_odd && is_odd(row));
    values.push_back(static_cast<float>(table.of_row(row).value));
    extremes.add(table.of_row(row));
    spread.add(table.of_row(row).value);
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
  if (rest || !extremes.differ_by(table.plain) || spread.deviation() < table.plain / 2) return;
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
                         const std::function<std::vector<double>(const Row&)>& figures, Sources& sources,
                         std::optional<double> aimed) {
  using Summaries = std::vector<RunningSummary>;
  const auto add = [](Summaries& summaries, const std::vector<double>& own) {
    for (std::size_t place = 0; place < own.size(); ++place) summaries[place].add(own[place]);
  };
  Summaries above(figures(rows.front()).size());
  auto whole = above;
  for (const auto& row : rows) add(whole, figures(row));
  const Labels labels{rows, label_column(used)};
  std::erase_if(rows, [&](const Row& row) {
    const auto own = figures(row);
    Summaries others;
    std::ranges::transform(whole, own, std::back_inserter(others), &RunningSummary::without);
    const auto is = [&](const auto& test, const Summaries& of) {
      return of.front().count > 1 && std::ranges::equal(of, own, test);
    };
    const bool has_sum = is(is_sum, above) || is(is_sum, others);
    const bool has_mean = is(is_mean, above) || is(is_mean, others);
    const bool varies = std::ranges::any_of(above, [](const auto& each) { return each.least < each.most; });
    const bool may_sum_up = is(is_mean, above) || is(is_least, above) || is(is_most, above) ||
                            is(is_deviation, above) || own.front() == aimed;
    const bool stands_out = labels.breaks_the_pattern(row);
    const bool is_left_out = stands_out && (has_sum || has_mean);
    if (is_left_out) {
      sources.caution(row_name(row, used) + " holds the sum or the mean of the other rows, so it is left out.");
    } else if (stands_out) {
      sources.caution(row_name(row, used) +
                      " is not labelled as the others are, and is pooled with them. Remove it if it is no sample.");
    } else if (has_sum || (labels.is_lone(row) && varies && may_sum_up)) {
      sources.caution(row_name(row, used) +
                      " has figures that a summary of the other rows might, and is pooled with them. Remove it if it "
                      "is one.");
    }
    if (!is_left_out) add(above, own);
    return is_left_out;
  });
}

bool counts_up(Rows rows, std::size_t column) {
  const auto first = number_in(rows.front().at(column));
  if (!first || (*first != 0 && *first != 1)) return false;
  return std::ranges::all_of(
      rows, [&, expected = *first](const Row& row) mutable { return number_in(row.at(column)) == expected++; });
}

}  // namespace sterild::analysis
