#include "daemon/analysis/colonies.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "daemon/analysis/distributions.hpp"
#include "daemon/analysis/likeness.hpp"
#include "daemon/analysis/plate_values.hpp"

namespace sterild::analysis {
namespace {

// The counts of one sample, or the sums of several, with their dilutions and volumes allowed for.
struct Tally {
  double before = 0;
  double after = 0;
  float variance_before = 0;  // by Poisson's law, as a share of the square
  float variance_after = 0;
  float one_survivor = 0;  // the most that a single colony after treatment would have added
  bool has_limit_before = false;
  bool has_limit_after = false;

  void add(const Tally& other) {
    const auto joined = [](double first, double first_share, double second, double second_share) {
      return first + second > 0 ? static_cast<float>((first * first * first_share + second * second * second_share) /
                                                     std::pow(first + second, 2))
                                : 1;
    };
    *this = {before + other.before,
             after + other.after,
             joined(before, variance_before, other.before, other.variance_before),
             joined(after, variance_after, other.after, other.variance_after),
             std::max(one_survivor, other.one_survivor),
             has_limit_before || other.has_limit_before,
             has_limit_after || other.has_limit_after};
  }
  // With no colony before, any reduction is possible.
  [[nodiscard]] Estimate reduction() const {
    if (before == 0) return {.is_floor = true, .is_bound = true};
    const bool is_floor = after == 0 || has_limit_after;
    return {std::log10(before / (after == 0 ? double{one_survivor} : after)),
            double{variance_before + variance_after} / std::pow(std::numbers::ln10, 2), is_floor,
            is_floor || has_limit_before};
  }
};

Tally tally_of(const ColonySheet& sheet, const Row& row, std::optional<double> counting_limit) {
  using enum PlateCount::Kind;
  const auto before = sheet.sides[0].read(sheet.headings, row, counting_limit);
  const auto after = sheet.sides[1].read(sheet.headings, row, counting_limit);
  if (before.kind == less_than)
    reject(row, sheet.sides[0].count.place,
           "sets no lower limit on the count before, so no reduction can be shown; count a less dilute plate");
  if (after.kind == more_than)
    reject(row, sheet.sides[1].count.place,
           "sets no upper limit on the survivors, so no reduction can be shown; count a more dilute plate");
  const auto share = [](const Plate& plate) {
    return plate.is_colonies ? static_cast<float>(1 / std::max(plate.value, 1.0)) : 0;
  };
  return {before.value * before.factor,     after.value * after.factor, share(before),      share(after),
          static_cast<float>(after.factor), before.kind != exact,       after.kind != exact};
}

std::string log_number(double value, bool is_bound) {
  return is_bound ? "more than " + log_figure(value) : fmt::format("{:.2f}", value);
}

std::string log_words(const Estimate& reduction) { return log_number(reduction.value, reduction.is_bound) + " log"; }

// Figures between the two counts, or in two more columns, may well belong to the counts and not to the sample.
void name_unused_figures(const ColonySheet& sheet, const std::vector<std::size_t>& used, Sources& sources) {
  std::vector<std::size_t> columns;
  for (auto column = used.front(); column < sheet.rows.front().size; ++column) {
    if (std::ranges::count(used, column) == 0 && number_in(sheet.rows.front().at(column))) columns.push_back(column);
  }
  for (const auto column : columns) {
    if (column < used.back() || columns.size() > 1)
      sources.caution(
          text::quote(sheet.headings.name_of(column)) +
          " has figures that were not used. If they are dilutions or volumes, name the columns by options.");
  }
}

// The scatter of the samples about their pooled ratio gives the interval, unless counting alone is less sure than that.
void add_interval(const std::vector<Tally>& tallies, const Tally& all, ColonyStatistics& result) {
  constexpr double most_behind_a_clear_plate = 3;
  const auto count = static_cast<double>(tallies.size());
  if (count < 2) return;
  double squares = 0;
  for (const auto& each : tallies)
    squares += std::pow(each.before / result.mean_before - (all.after > 0 ? each.after / result.mean_after : 1), 2);
  const double scatter = student_t_95(count - 1) * std::sqrt(squares / (count - 1) / count) / std::numbers::ln10;
  const double reach = all.after > 0 ? std::max(scatter, 1.96 * std::sqrt(all.reduction().variance))
                                     : scatter + std::log10(most_behind_a_clear_plate);
  result.low = result.log_reduction - reach;
  if (!result.is_bound) result.high = result.log_reduction + reach;
}

void list_rows(const Comparison& table, const std::vector<Tally>& tallies, ColonyStatistics& result) {
  for (std::size_t place = 0; place < tallies.size(); ++place) {
    const auto& row = table.rows[place];
    const bool has_result = tallies[place].before > 0;
    if (!has_result)
      result.sources.caution(
          row_name(row, table.used) +
          " has no colonies before treatment, and is pooled with the rest. Remove it if it is a blank.");
    if (place >= ColonyStatistics::most_rows_listed) continue;
    const auto own = tallies[place].reduction();
    auto& listed = result.rows.emplace_back(
        ColonyStatistics::Sample{row.line, "", has_result ? std::optional{own.value} : std::nullopt, own.is_bound});
    for (std::size_t column = 0; column < row.size; ++column) {
      if (std::ranges::count(table.used, column) == 0 && !row.at(column).empty())
        listed.unused.append(listed.unused.empty() ? "" : ", ").append(row.at(column));
    }
  }
}

}  // namespace

ColonyStatistics colony_statistics(const std::string& bytes, const ColonyOptions& options) {
  ColonySheet sheet{bytes, options};
  ColonyStatistics result;
  std::vector<std::size_t> used;
  for (const auto& side : sheet.sides) side.add_places_to(used);
  std::ranges::sort(used);
  reject_ones_beside_zeros(sheet.rows, sheet.sides);
  name_what_is_passed_over(sheet.titles, sheet.headings, sheet.rows, used, result.sources);
  name_unused_figures(sheet, used, result.sources);
  sheet.sides[0].check_for_logarithms(sheet.headings, sheet.rows, result.sources);
  const auto as_written = [&](const Row& row) {
    return std::vector{sheet.sides[0].read(sheet.headings, row, options.counting_limit).value,
                       sheet.sides[1].read(sheet.headings, row, options.counting_limit).value};
  };
  set_summaries_aside(sheet.rows, used, as_written, result.sources);
  result.sources.take(sheet.headings, sheet.rows, used);
  result.sources.read_as =
      sheet.sides[0].formula(sheet.headings) + " against " + sheet.sides[1].formula(sheet.headings);

  std::vector<Tally> tallies;
  tallies.reserve(sheet.rows.size());
  for (const auto& row : sheet.rows) tallies.push_back(tally_of(sheet, row, options.counting_limit));
  const auto sum_of = [&](const Comparison::Choice& is_in) {
    Tally sum;
    for (std::size_t row = 0; row < tallies.size(); ++row) {
      if (is_in(row)) sum.add(tallies[row]);
    }
    return sum;
  };
  const auto all = sum_of([](std::size_t /*row*/) { return true; });
  if (all.before == 0)
    throw std::invalid_argument{"has no colonies before treatment, so there is no reduction to work out"};
  result.samples = std::ssize(tallies);
  result.mean_before = all.before / static_cast<double>(tallies.size());
  result.mean_after = all.after / static_cast<double>(tallies.size());
  result.reduction_percent = (1 - all.after / all.before) * 100;
  result.log_reduction = all.reduction().value;
  result.is_bound = all.reduction().is_bound;
  add_interval(tallies, all, result);

  const Comparison table{sheet.headings,
                         sheet.rows,
                         used,
                         0.15,
                         0.7,
                         [&](std::size_t row) { return tallies[row].reduction(); },
                         log_words,
                         [&](const Comparison::Choice& is_in) { return sum_of(is_in).reduction(); }};
  // However the others scatter, a row with next to no reduction, beside one that has some, is what a control looks
  // like.
  const bool has_effect =
      std::ranges::any_of(tallies, [&](const Tally& each) { return each.reduction().value > 2 * table.slight; });
  name_far_rows(table, result.sources, [&](std::size_t row) {
    return has_effect && !table.of_row(row).is_floor && table.of_row(row).value < table.slight;
  });
  result.unlike_columns = name_unlike_groups(table, result.sources);
  list_rows(table, tallies, result);
  return result;
}

std::string colony_table(const ColonyStatistics& result) {
  const bool none_survived = result.mean_after == 0;
  const auto* more = result.is_bound ? "more than " : "";
  const auto* why = none_survived ? ", since nothing survived" : ", since some counts are limits";
  auto words = fmt::format(
      "Samples         {}\nMean before     {:.7g}\nMean after      {:.7g}\nReduction       {}{:.{}f} %\nLog reduction  "
      " {}{}\n95 % interval   ",
      result.samples, result.mean_before, result.mean_after, none_survived ? "" : more, result.reduction_percent,
      !none_survived && result.reduction_percent >= 99.985 ? 6 : 2, log_number(result.log_reduction, result.is_bound),
      result.is_bound ? why : "");
  words += !result.low ? "needs two samples"
                       : fmt::format("{:.2f} {}", *result.low,
                                     result.high ? fmt::format("to {:.2f}", *result.high) : "or more");
  for (const auto& row : result.rows) {
    words += fmt::format("\nLine {:<11}{}{}", row.line,
                         row.log_reduction ? log_words({*row.log_reduction, 0, false, row.is_bound}) : "no result",
                         row.unused.empty() ? "" : "  " + text::quote(row.unused));
  }
  return words + result.sources.in_words(16);
}

}  // namespace sterild::analysis
