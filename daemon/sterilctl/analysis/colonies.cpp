#include "daemon/sterilctl/analysis/colonies.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <stdexcept>

#include "daemon/sterilctl/analysis/colony_sheet.hpp"
#include "daemon/sterilctl/analysis/summaries.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::cli {
namespace {

// Passing over a title or a note must not change the result. What the headings allow for may be spoken of.
class Remarks {
 public:
  explicit Remarks(const ColonySheet& sheet) {
    for (const auto& side : sheet.sides) {
      const auto& meaning = sheet.meanings[side.count];
      has_dilution_ = has_dilution_ || side.dilution || meaning.dilution;
      has_volume_ = has_volume_ || side.volume || meaning.volume;
      has_logarithms_ = has_logarithms_ || meaning.log_base;
      has_scale_ = has_scale_ || meaning.scale != 1;
    }
  }

  void check(const Row& row, std::size_t column, bool is_title) const {
    const auto text = plain(row.cells[column]);
    if (!has_dilution_ && (speaks_of_dilution(text) || looks_like_a_dilution(text)))
      reject(row, column,
             "speaks of a dilution, which would be left out; give it in columns headed `dilution before` and `dilution "
             "after`");
    if (!has_volume_ && speaks_of_volume(text))
      reject(
          row, column,
          "speaks of a volume, which would be left out; give it in columns headed `volume before` and `volume after`");
    if (!has_logarithms_ && speaks_of_logarithms(text))
      reject(row, column, "speaks of logarithms; if the counts are those, head them `log10 before` and `log10 after`");
    const bool is_a_factor = is_title || text.starts_with('x') || text.starts_with('*');
    if (!has_scale_ && !has_dilution_ && is_a_factor && speaks_of_a_scale(text))
      reject(row, column, "may scale the counts; put it in their headings, as in `before (x10^3)`");
  }

 private:
  bool has_dilution_ = false;
  bool has_volume_ = false;
  bool has_logarithms_ = false;
  bool has_scale_ = false;
};

void reject_what_would_be_passed_over(const ColonySheet& sheet) {
  const Remarks remarks{sheet};
  for (const auto& title : sheet.titles) {
    for (std::size_t column = 0; column < title.cells.size(); ++column) remarks.check(title, column, true);
  }
  const auto used = sheet.used_columns();
  const auto first_count = std::min(sheet.sides[0].count, sheet.sides[1].count);
  for (const auto& row : sheet.samples) {
    if (row.cells.size() > sheet.headings.cells.size())
      reject(row, row.cells.size() - 1, "has no heading; is there a comma inside a number?");
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      if (std::ranges::count(used, column) > 0) continue;
      remarks.check(row, column, false);
      if (column > first_count && sheet.headings.cells[column].empty() && number_in(row.cells[column]))
        reject(row, column, "has no heading; say what it is, or give each plate a row");
    }
    if (speaks_of_dilution(plain(row.at(0))) && words_in(plain(row.at(0))).size() == 1 &&
        row.at(0).find_first_of(decimal_digits) == std::string::npos)
      reject(row, 0, "heads a row that would count as a sample; give dilutions in columns");
  }
}

// Two columns of numbers with one name, such as "area 1" and "area 2", most likely scale one count each.
void reject_unknown_pairs(const ColonySheet& sheet) {
  std::map<std::string, std::size_t> first_with;
  for (std::size_t column = 0; column < sheet.meanings.size(); ++column) {
    if (sheet.meanings[column].role != ColonyHeading::Role::other || !number_in(sheet.samples.front().at(column)))
      continue;
    const auto heading = plain(sheet.headings.cells[column]);
    const auto name = heading.substr(0, heading.find_last_not_of("0123456789 .") + 1);
    const auto [first, is_new] = first_with.emplace(name, column);
    if (is_new || name.empty()) continue;
    if (sheet.samples.front().at(column) != sheet.samples.front().at(first->second) ||
        sheet.samples.back().at(column) != sheet.samples.back().at(first->second)) {
      reject(sheet.headings, column,
             fmt::format(
                 "and {} may each belong to a count; if they are dilutions, head them so, and otherwise rename one",
                 text::quote(sheet.headings.at(first->second))));
    }
  }
}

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
  reject_labelled_summaries(sheet.samples);
  reject_what_would_be_passed_over(sheet);
  reject_unknown_pairs(sheet);
  reject_ones_beside_zeros(sheet);

  ColonyCounts counts{.one_survivor = 0, .sources = {sheet.headings, sheet.samples, sheet.used_columns()}};
  counts.sources.read_as = formula_of(sheet, sheet.sides[0]) + " against " + formula_of(sheet, sheet.sides[1]);
  std::vector<std::vector<double>> as_written(2);
  for (const auto& row : sheet.samples) {
    for (const bool is_after : {false, true}) {
      const auto& side = sheet.sides.at(is_after ? 1 : 0);
      const auto count = read_cell(sheet, row, side.count, [&](const auto& text, const auto& heading) {
        return count_in(text, heading.log_base, counting_limit);
      });
      if (count.kind == (is_after ? PlateCount::Kind::more_than : PlateCount::Kind::less_than)) {
        reject(
            row, side.count,
            is_after
                ? "sets no upper limit on the survivors, so no reduction can be shown; count a more dilute plate"
                : "sets no lower limit on the count before, so no reduction can be shown; count a less dilute plate");
      }
      const double factor = factor_of(sheet, row, side);
      (is_after ? counts.after : counts.before).push_back(count.value * factor);
      as_written[is_after ? 1 : 0].push_back(count.value);
      counts.has_limits = counts.has_limits || count.kind != PlateCount::Kind::exact;
      if (is_after) counts.one_survivor = std::max(counts.one_survivor, factor);
    }
  }
  reject_computed_summaries(sheet.samples, as_written);
  return counts;
}

}  // namespace sterild::cli
