#include "daemon/analysis/summaries.hpp"

#include <algorithm>
#include <cmath>

#include "daemon/analysis/cell.hpp"

namespace sterild::analysis {
namespace {

constexpr std::string_view is_a_summary = "looks like a summary, which would count as a sample; remove that row";

enum class Label : std::uint8_t { of_a_sample, in_doubt, of_a_summary };

Label kind_of_label(const std::string& cell) {
  static const Vocabulary totals{"total totals subtotal sum jumlah итого всего сумма summe gesamt"};
  static const Vocabulary statistics{
      "mean average avg sd stdev stddev std deviation sem median geomean reduction fastest slowest rata rerata "
      "среднее mittelwert moyenne"};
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
  if (!totals.is_mentioned_in(text)) return Label::of_a_sample;
  return std::ranges::any_of(words, is_its_own) ? Label::in_doubt : Label::of_a_summary;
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

// Only the first cells are labels, since a note further along may say "below average" of an ordinary sample.
void reject_a_labelled_summary(const Row& row, bool is_first) {
  // In the first row, or in a later column, Max is a person.
  static const Vocabulary extremes{"min max minimum maximum"};
  if (!is_first && extremes.covers(plain(row.at(0))) && !has_a_digit(row.at(0))) reject(row, 0, is_a_summary);

  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const bool is_label = column < 2 || words_in(plain(row.cells[column])).size() == 1;
    if (is_label && kind_of_label(row.cells[column]) == Label::of_a_summary) reject(row, column, is_a_summary);
  }
}

// A missing label, or a word beneath labels such as "7" and "B", may mark a summary in any language.
bool label_stands_out(Rows rows, std::size_t index) {
  const auto rank = [&](std::size_t at) {
    const auto& label = rows[at].at(0);
    return label.empty() ? 0 : 1 + static_cast<int>(label.size() <= 2 || has_a_digit(label));
  };
  return rank(index) < std::min(rank(index - 1), rank(index - 2));
}

// A control, a limit or a set time, as in "Negative control". A "Remote control" is a sample.
bool is_a_reference(const Row& row) {
  static const Vocabulary references{
      "control* ctrl blank lod loq detection df factor cfu overall expected nominal target set best worst kontrol "
      "контроль"};
  static const Vocabulary qualifiers{
      "negative positive neg pos no uv c sterility growth media untreated plate limit of ml time lap run"};
  const auto label = plain(row.at(0));
  if (row.at(0) == "n" || label == "x\u0304") return true;
  return references.is_mentioned_in(label) &&
         std::ranges::all_of(words_in(label), [](auto word) { return references.has(word) || qualifiers.has(word); });
}

void reject_a_voided_row(const Row& headings, const Row& row, const Row& first_row) {
  static const Vocabulary voiding{"abort* invalid exclude* discard* void dnf outlier ignore* contaminated"};
  static const Vocabulary flags{"include* exclude* valid use used keep ok"};
  constexpr std::size_t longest_flag_heading = 20;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const auto& heading = headings.at(column);
    const bool is_flagged = heading.size() < longest_flag_heading && row.cells[column] != first_row.at(column) &&
                            flags.covers(plain(heading));
    if (is_flagged)
      reject(row, column, "suggests that some rows are to be left out; remove those rows, or that column");
    if (column > 0 && voiding.is_mentioned_in(plain(row.cells[column])))
      reject(row, column, "suggests that this row is to be left out; remove the row, or that note");
  }
}

}  // namespace

void reject_rows_that_are_not_samples(const Row& headings, Rows rows) {
  const bool all_are_references = std::ranges::all_of(rows, is_a_reference);
  for (const auto& row : rows) {
    reject_a_labelled_summary(row, &row == &rows.front());
    if (!all_are_references && is_a_reference(row))
      reject(row, 0, "is not a sample, and would count as one; remove that row");
    reject_a_voided_row(headings, row, rows.front());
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
    } else if (label_stands_out(rows, index) && sums_up_rows_above(index, series, true)) {
      reject(row, row.cells.size() - 1,
             "is in a row that sums up the rows above; remove that row, or label it as they are");
    }
  }
}

}  // namespace sterild::analysis
