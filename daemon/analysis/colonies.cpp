#include "daemon/analysis/colonies.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <stdexcept>

#include "daemon/analysis/colony_sheet.hpp"
#include "daemon/analysis/passed_over.hpp"
#include "daemon/analysis/summaries.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::analysis {
namespace {

// A bare 1 beside a bare 0 is most likely the exponent of a tenfold dilution, and otherwise it is no dilution at all.
void reject_ones_beside_zeros(const ColonySheet& sheet) {
  std::map<std::string, std::pair<const Row*, std::size_t>> found;
  for (const auto& side : sheet.sides) {
    if (!side.dilution || sheet.meanings[*side.dilution].dilution_notation != DilutionNotation::unstated) continue;
    for (const auto& row : sheet.samples) {
      if (const auto& cell = row.at(*side.dilution); cell == "0" || cell == "1")
        found.try_emplace(cell, &row, *side.dilution);
    }
  }
  if (found.size() == 2)
    reject(*found["1"].first, found["1"].second, "may be a factor or a power of ten; write 1:1 or 10^-1");
}

template <typename Read>
auto read_cell(const ColonySheet& sheet, const Row& row, std::size_t column, Read read) {
  if (row.at(column).empty()) {
    const auto filled = std::ranges::find_if_not(row.cells, &std::string::empty);
    reject(row, static_cast<std::size_t>(filled - row.cells.begin()),
           fmt::format("is in a row with an empty cell under {}; fill that in, or remove the row",
                       text::quote(sheet.headings.at(column))));
  }
  try {
    return read(plain(row.at(column)), sheet.meanings[column]);
  } catch (const std::invalid_argument& wrong) {
    reject(row, column, wrong.what());
  }
}

// What one colony on this row's plate stands for.
double factor_of(const ColonySheet& sheet, const Row& row, const SideColumns& side) {
  const auto& meaning = sheet.meanings[side.count];
  double factor = meaning.scale * meaning.dilution.value_or(1) / meaning.volume.value_or(1);
  if (side.dilution) {
    factor *= read_cell(sheet, row, *side.dilution, [](const auto& text, const auto& heading) {
      return dilution_in(text, heading.dilution_notation);
    });
  }
  if (side.volume) {
    factor /= read_cell(sheet, row, *side.volume,
                        [](const auto& text, const auto& heading) { return volume_in(text, heading.volume_unit); });
  }
  return factor;
}

void reject_a_limit_on_the_wrong_side(const Row& row, std::size_t column, const PlateCount& count, bool is_after) {
  if (is_after && count.kind == PlateCount::Kind::more_than)
    reject(row, column,
           "sets no upper limit on the survivors, so no reduction can be shown; count a more dilute plate");
  if (!is_after && count.kind == PlateCount::Kind::less_than)
    reject(row, column,
           "sets no lower limit on the count before, so no reduction can be shown; count a less dilute plate");
}

void reject_a_diluted_concentration(const Row& row, const SideColumns& side, double count, double factor) {
  constexpr double more_than_any_plate = 1e5;
  if (side.dilution && factor > 1 && count >= more_than_any_plate)
    reject(row, side.count,
           "is more than a plate can hold, so it may allow for its dilution already; give the colonies, or remove the "
           "dilution");
}

std::string formula_of(const ColonySheet& sheet, const SideColumns& side) {
  const auto name = [&](std::size_t column) { return text::quote(sheet.headings.at(column)); };
  const auto& meaning = sheet.meanings[side.count];
  auto formula = meaning.log_base ? fmt::format("{:.4g}^{}", *meaning.log_base, name(side.count)) : name(side.count);
  if (const double factor = meaning.scale * meaning.dilution.value_or(1); factor != 1)
    formula += fmt::format(" × {:g}", factor);
  if (side.dilution) formula += " × " + name(*side.dilution);
  if (meaning.volume) formula += fmt::format(" / {:g} ml", *meaning.volume);
  if (side.volume) formula += " / " + name(*side.volume) + " in ml";
  return formula;
}

}  // namespace

ColonyCounts read_colony_counts(const std::string& bytes, std::optional<double> counting_limit) {
  const auto sheet = colony_sheet(bytes);
  reject_rows_that_are_not_samples(sheet.headings, sheet.samples);
  reject_what_would_be_passed_over(sheet);
  reject_ones_beside_zeros(sheet);

  ColonyCounts counts{.one_survivor = 0,
                      .sources = {sheet.headings, sheet.samples, sheet.used_columns()},
                      .unlike_conditions = unlike_conditions(sheet)};
  counts.sources.read_as = formula_of(sheet, sheet.sides[0]) + " against " + formula_of(sheet, sheet.sides[1]);
  std::vector<std::vector<double>> as_written(2);
  for (const auto& row : sheet.samples) {
    for (const bool is_after : {false, true}) {
      const auto& side = sheet.sides.at(is_after ? 1 : 0);
      const auto count = read_cell(sheet, row, side.count, [&](const auto& text, const auto& heading) {
        return count_in(text, heading.log_base, counting_limit);
      });
      reject_a_limit_on_the_wrong_side(row, side.count, count, is_after);
      const double factor = factor_of(sheet, row, side);
      reject_a_diluted_concentration(row, side, count.value, factor);
      (is_after ? counts.after : counts.before).push_back(count.value * factor);
      as_written[is_after ? 1 : 0].push_back(count.value);
      counts.has_limits = counts.has_limits || count.kind != PlateCount::Kind::exact;
      if (is_after) counts.one_survivor = std::max(counts.one_survivor, factor);
    }
  }
  reject_computed_summaries(sheet.samples, as_written);
  return counts;
}

}  // namespace sterild::analysis
