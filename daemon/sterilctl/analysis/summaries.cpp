#include "daemon/sterilctl/analysis/summaries.hpp"

#include <algorithm>
#include <cmath>

#include "daemon/sterilctl/analysis/cell.hpp"

namespace sterild::cli {
namespace {

constexpr std::string_view is_a_summary = "looks like a summary, which would count as a sample; remove that row";

enum class Label : std::uint8_t { of_a_sample, in_doubt, of_a_summary };

Label kind_of_label(const std::string& cell) {
  static const Vocabulary totals{"total totals subtotal sum jumlah итого всего сумма summe gesamt"};
  static const Vocabulary statistics{
      "mean average avg sd stdev stddev std deviation sem median geomean reduction fastest slowest rata rerata "
      "среднее mittelwert moyenne"};
  static const Vocabulary extremes{"min max minimum maximum"};
  static const Vocabulary fillers{
      "of for all the grand overall n sample samples run runs lap laps plates value values cfu ml s time dev standard "
      "geometric arithmetic log"};
  const auto text = plain(cell);
  const auto words = words_in(text);
  const auto is_its_own = [&](auto word) { return !totals.has(word) && !statistics.has(word) && !fillers.has(word); };

  const auto statistic = std::ranges::find_if(words, [&](auto word) { return statistics.has(word); });
  if (statistic != words.end()) {
    const bool names_a_thing = statistic + 1 != words.end() && is_its_own(statistic[1]);
    return names_a_thing ? Label::in_doubt : Label::of_a_summary;
  }
  if (totals.is_mentioned_in(text))
    return std::ranges::any_of(words, is_its_own) ? Label::in_doubt : Label::of_a_summary;
  return extremes.covers(text) && !is_digit(text.front()) && text.find_first_of(decimal_digits) == std::string::npos
             ? Label::of_a_summary
             : Label::of_a_sample;
}

// A mean is often rounded. Groups are looked for only so far back, which keeps the work linear.
bool sums_up_rows_above(std::size_t row, const std::vector<std::vector<double>>& series, bool may_be_mean) {
  constexpr std::size_t largest_group = 100;
  std::vector<double> sums(series.size());
  for (std::size_t count = 1; count <= std::min(row, largest_group); ++count) {
    bool are_sums = count > 1;
    bool are_means = are_sums && may_be_mean;
    for (std::size_t index = 0; index < series.size(); ++index) {
      const double sum = sums[index] += series[index][row - count];
      const double value = series[index][row];
      are_sums = are_sums && std::abs(value - sum) <= sum * 1e-6;
      are_means = are_means && std::abs(value - sum / static_cast<double>(count)) <= std::max(0.5, value / 200);
    }
    if (are_sums || are_means) return true;
  }
  return false;
}

}  // namespace

// Only the first cells are labels. A note further along may say "below average" of an ordinary sample.
void reject_labelled_summaries(Rows rows) {
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      const auto& cell = row.cells[column];
      const bool is_short = words_in(plain(cell)).size() == 1;
      const bool is_extreme = plain(cell).starts_with("max") || plain(cell).starts_with("min");
      if ((column < 2 || is_short) && (column == 0 || !is_extreme) && kind_of_label(cell) == Label::of_a_summary)
        reject(row, column, is_a_summary);
    }
  }
}

void reject_computed_summaries(Rows rows, const std::vector<std::vector<double>>& series) {
  for (std::size_t index = 2; index < rows.size(); ++index) {
    const auto& row = rows[index];
    const auto doubtful =
        std::ranges::find_if(row.cells, [](const auto& cell) { return kind_of_label(cell) != Label::of_a_sample; });
    if (doubtful != row.cells.end()) {
      const auto column = static_cast<std::size_t>(doubtful - row.cells.begin());
      // Rows that all have the label "Total coliforms" are samples, however alike their counts.
      if (rows[index - 1].at(column) != *doubtful && rows.front().at(column) != *doubtful &&
          sums_up_rows_above(index, series, !plain(*doubtful).starts_with("total ")))
        reject(row, column, is_a_summary);
    } else if (row.at(0).empty() && !rows[index - 1].at(0).empty() && !rows[index - 2].at(0).empty() &&
               sums_up_rows_above(index, series, true)) {
      reject(row, row.cells.size() - 1,
             "is in a row with no label that sums up the rows above; remove that row, or label it");
    }
  }
}

}  // namespace sterild::cli
