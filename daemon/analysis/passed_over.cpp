#include "daemon/analysis/passed_over.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "daemon/values/quoting.hpp"

namespace sterild::analysis {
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

  // `text` is the cell, made plain.
  void check(const Row& row, std::size_t column, const std::string& text, bool is_title) const {
    if (!has_dilution_ && (speaks_of_dilution(text) || quotes_a_dilution(text)))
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

// A unit, a "<" or a TNTC that stands beside its count.
class Qualifiers {
 public:
  void check(const ColonySheet& sheet, const Row& row, std::size_t column, const std::string& text) {
    if ((text == "<" || text == ">" || says_uncountable(text)) && number_in(row.at(sheet.sides[0].count)) &&
        number_in(row.at(sheet.sides[1].count)))
      reject(row, column, "says that a count is only a limit; write that in the count's own cell, as in <10 or >300");
    constexpr std::size_t longest_unit = 40;
    const auto unit = text.size() < longest_unit && contains(text, "cfu") ? denominator_in(text) : "";
    if (first_unit_.empty()) first_unit_ = unit;
    if (!unit.empty() && unit != first_unit_) reject(row, column, "is a second unit; give all the counts in one");
  }

 private:
  std::string first_unit_;
};

void reject_unused_cells_that_matter(const ColonySheet& sheet) {
  const Remarks remarks{sheet};
  for (const auto& title : sheet.titles) {
    for (std::size_t column = 0; column < title.cells.size(); ++column)
      remarks.check(title, column, plain(title.cells[column]), true);
  }
  Qualifiers qualifiers;
  const auto used = sheet.used_columns();
  const auto first_count = std::min(sheet.sides[0].count, sheet.sides[1].count);
  for (const auto& row : sheet.samples) {
    if (row.cells.size() > sheet.headings.cells.size())
      reject(row, row.cells.size() - 1,
             "has no heading; is there a comma inside a number? A second plate needs a row of its own");
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      if (std::ranges::count(used, column) > 0) continue;
      const auto text = plain(row.cells[column]);
      remarks.check(row, column, text, false);
      qualifiers.check(sheet, row, column, text);
      if (column > first_count && sheet.headings.cells[column].empty() && number_in(row.cells[column]))
        reject(row, column, "has no heading; say what it is, or give each plate a row");
    }
    if (const auto label = plain(row.at(0));
        speaks_of_dilution(label) && words_in(label).size() == 1 && !has_a_digit(label))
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
    if (is_new || name.empty() || name == "sd" || name == "se" || name == "sem") continue;
    if (sheet.samples.front().at(column) != sheet.samples.front().at(first->second) ||
        sheet.samples.back().at(column) != sheet.samples.back().at(first->second)) {
      reject(sheet.headings, column,
             fmt::format(
                 "and {} may each belong to a count; if they are dilutions, head them so, and otherwise rename one",
                 text::quote(sheet.headings.at(first->second))));
    }
  }
}

// A log reduction that is one count less the other shows that they are logarithms.
void reject_unmarked_logarithms(const ColonySheet& sheet) {
  const auto& row = sheet.samples.front();
  const auto before = number_in(row.at(sheet.sides[0].count));
  const auto after = number_in(row.at(sheet.sides[1].count));
  if (!before || !after || before == after || sheet.meanings[sheet.sides[0].count].log_base) return;
  for (std::size_t column = 0; column < sheet.headings.cells.size(); ++column) {
    const auto value = number_in(row.at(column));
    if (value && std::abs(*before - *after - *value) < 0.06 && contains(plain(sheet.headings.cells[column]), "log"))
      reject(sheet.headings, column,
             "is the difference of the counts, so they are logarithms; head them `log10 before` and `log10 after`");
  }
}

// Nobody counts 6.21 colonies on every plate. A heading with a unit or a factor says that such figures are meant.
void reject_likely_logarithms(const ColonySheet& sheet) {
  const auto column = sheet.sides[0].count;
  const auto& meaning = sheet.meanings[column];
  if (meaning.log_base || meaning.scale != 1 || meaning.dilution || sheet.sides[0].dilution ||
      contains(plain(sheet.headings.at(column)), "cfu"))
    return;
  const auto is_small = [&](const Row& row) { return number_in(row.at(column)).value_or(12) < 12; };
  const auto has_decimals = [&](const Row& row) { return std::fmod(number_in(row.at(column)).value_or(0), 1) != 0; };
  if (std::ranges::all_of(sheet.samples, is_small) && std::ranges::any_of(sheet.samples, has_decimals))
    reject(sheet.headings, column,
           "has small figures with decimals, as logarithms are; put `log10` or `CFU` in both headings");
}

}  // namespace

void reject_what_would_be_passed_over(const ColonySheet& sheet) {
  reject_unused_cells_that_matter(sheet);
  reject_unknown_pairs(sheet);
  reject_unmarked_logarithms(sheet);
  reject_likely_logarithms(sheet);
}

std::vector<std::string> unlike_conditions(const ColonySheet& sheet) {
  static const Vocabulary conditions{
      "expos* dose* duration time min minute* s sec second* mj treatment* condition* lamp distance area cm mass weight "
      "g volume correction recovery organism* strain species waktu durasi dosis время экспозиция доза"};
  const auto used = sheet.used_columns();
  std::set<std::size_t> differing;
  for (const auto& row : sheet.samples) {
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      if (!row.cells[column].empty() && row.cells[column] != sheet.samples.front().at(column)) differing.insert(column);
    }
  }
  std::vector<std::string> headings;
  for (const auto column : differing) {
    const auto& heading = sheet.headings.at(column);
    if (std::ranges::count(used, column) == 0 && conditions.is_mentioned_in(plain(heading)))
      headings.push_back(heading);
  }
  return headings;
}

}  // namespace sterild::analysis
