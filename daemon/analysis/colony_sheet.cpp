#include "daemon/analysis/colony_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "daemon/values/quoting.hpp"

namespace sterild::analysis {
namespace {

using Columns = std::vector<std::size_t>;

std::optional<std::size_t> first_on(Side side, const Row& row) {
  const auto found = std::ranges::find(row.cells, side, [](const auto& cell) { return side_in(plain(cell)); });
  return found == row.cells.end() ? std::nullopt : std::optional{static_cast<std::size_t>(found - row.cells.begin())};
}

bool has_both_sides(const Row& row) { return first_on(Side::before, row) && first_on(Side::after, row); }

// A heading that spans merged cells is saved in the first of them alone.
void join_subheadings(Row& headings, const Row& beneath) {
  headings.cells.resize(std::max(headings.cells.size(), beneath.cells.size()));
  for (std::size_t column = 1; column < beneath.cells.size(); ++column) {
    const auto& left = headings.cells[column - 1];
    if (headings.cells[column].empty() && left.size() < 100 && is_a_subheading(plain(beneath.cells[column])))
      headings.cells[column] = left;
  }
  join_headings(headings, beneath);
}

// The last row of headings counts, since a title may have both words.
void part(std::vector<Row> rows, ColonySheet& sheet) {
  const auto found = std::find_if(rows.rbegin(), rows.rend(), has_both_sides);
  if (found == rows.rend())
    throw std::invalid_argument{"has no row with the headings `before` and `after`; give each a column"};
  sheet.headings = *found;
  sheet.titles.assign(rows.begin(), found.base() - 1);
  const std::array columns{*first_on(Side::before, *found), *first_on(Side::after, *found)};
  for (const auto& title : sheet.titles) {
    if (std::ranges::all_of(columns, [&](auto column) { return number_in(title.at(column)).has_value(); }))
      throw std::invalid_argument{fmt::format(
          "line {} has counts, and line {} begins a second table; give one at a time", title.line, found->line)};
  }

  const auto has_units = [&](const Row& row) {
    const auto unit_in = [&](std::size_t column) { return row.at(column) == "-" ? "" : plain(row.at(column)); };
    const auto before = unit_in(columns[0]);
    const auto after = unit_in(columns[1]);
    if (before.empty() && after.empty())
      return std::ranges::all_of(
          row.cells, [](const auto& cell) { return cell.empty() || cell == "-" || is_a_subheading(plain(cell)); });
    return (is_a_subheading(before) && (after.empty() || is_a_subheading(after))) ||
           (before.empty() && is_a_subheading(after));
  };
  auto first = found.base();
  for (constexpr auto most_rows_of_units = 2;
       first != rows.end() && first - found.base() < most_rows_of_units && has_units(*first); ++first)
    join_subheadings(sheet.headings, *first);
  rows.erase(rows.begin(), first);
  if (rows.empty()) throw std::invalid_argument{"has headings, but no counts"};
  sheet.samples = std::move(rows);
}

Columns columns_with(const ColonySheet& sheet, ColonyHeading::Role role, std::optional<Side> side) {
  Columns columns;
  for (std::size_t column = 0; column < sheet.meanings.size(); ++column) {
    if (sheet.meanings[column].role == role && sheet.meanings[column].side == side) columns.push_back(column);
  }
  return columns;
}

std::optional<std::size_t> only_column_with(const ColonySheet& sheet, ColonyHeading::Role role, Side side) {
  const auto columns = columns_with(sheet, role, side);
  if (columns.size() > 1) {
    reject(sheet.headings, columns[1],
           fmt::format("and {} head the same thing; rename the one that is not to be used, or give each plate a row",
                       text::quote(sheet.headings.at(columns[0]))));
  }
  return columns.empty() ? std::nullopt : std::optional{columns.front()};
}

// A dilution or a volume that does not name its side is placed by where it stands. One that is outside both counts is
// for both. Two that alternate with the counts go with one each.
void assign(ColonySheet& sheet, ColonyHeading::Role role, std::optional<std::size_t> SideColumns::*member) {
  auto& [before, after] = sheet.sides;
  before.*member = only_column_with(sheet, role, Side::before);
  after.*member = only_column_with(sheet, role, Side::after);
  const auto loose = columns_with(sheet, role, std::nullopt);
  if (loose.empty()) return;

  auto& left = before.count < after.count ? before : after;
  auto& right = before.count < after.count ? after : before;
  const auto is_between = [&](std::size_t column) { return column > left.count && column < right.count; };
  const bool is_for_both = loose.size() == 1 && !is_between(loose[0]);
  const bool alternate = loose.size() == 2 && is_between(loose[0]) != is_between(loose[1]);
  if (before.*member || after.*member || !(is_for_both || alternate))
    reject(sheet.headings, loose[0], "may belong to either count; put `before` or `after` in that heading");
  left.*member = loose.front();
  right.*member = loose.back();
}

void reject_unlike_units(const ColonySheet& sheet) {
  const auto has_volume = [&](const SideColumns& side) { return side.volume || sheet.meanings[side.count].volume; };
  const auto& [before, after] = sheet.sides;
  for (const auto& [side, other] : {std::pair{before, after}, std::pair{after, before}}) {
    const auto& meaning = sheet.meanings[side.count];
    const auto& others = sheet.meanings[other.count];
    const auto refuse = [&, column = side.count](std::string_view why) { reject(sheet.headings, column, why); };
    if (!meaning.per.empty() && !others.per.empty() && meaning.per != others.per)
      refuse(
          fmt::format("and {} are in different units; give both in one", text::quote(sheet.headings.at(other.count))));
    if (!meaning.per.empty() && meaning.per != "plate" && (side.dilution || meaning.dilution || has_volume(side)))
      refuse(
          "is a concentration, which may allow for the dilution or the volume already; remove those, or head the "
          "column `colonies`");
    if (((meaning.dilution || meaning.scale != 1) && side.dilution) || (meaning.volume && side.volume))
      refuse("has a factor of its own, and a column gives another; keep one");
    const bool names_its_unit = !meaning.per.empty() || contains(plain(sheet.headings.at(side.count)), "cfu");
    if (others.log_base && !meaning.log_base && !names_its_unit)
      refuse("may hold logarithms, as the other count does; put `log10` or `CFU` in its heading");
    if (!has_volume(side) && has_volume(other))
      refuse("has no plated volume, and the other count has; give both or neither");
  }
}

}  // namespace

std::vector<std::size_t> ColonySheet::used_columns() const {
  Columns used;
  for (const auto& side : sides) {
    for (const auto column : {std::optional{side.count}, side.dilution, side.volume}) {
      if (column) used.push_back(*column);
    }
  }
  return used;
}

ColonySheet colony_sheet(const std::string& bytes) {
  ColonySheet sheet;
  part(read_table(bytes), sheet);
  for (const auto& heading : sheet.headings.cells) try {
      sheet.meanings.push_back(read_heading(plain(heading)));
    } catch (const std::invalid_argument& wrong) {
      reject(sheet.headings, sheet.meanings.size(), wrong.what());
    }
  for (const auto side : {Side::before, Side::after}) {
    const auto column = only_column_with(sheet, ColonyHeading::Role::count, side);
    if (!column) {
      reject(sheet.headings, first_on(side, sheet.headings).value_or(0),
             "speaks of a dilution or a volume, and does not give it; write it there, as in `before (1:1000)`, or add "
             "a column of counts");
    }
    sheet.sides.at(static_cast<std::size_t>(side)).count = *column;
  }
  assign(sheet, ColonyHeading::Role::dilution, &SideColumns::dilution);
  assign(sheet, ColonyHeading::Role::volume, &SideColumns::volume);
  reject_unlike_units(sheet);
  return sheet;
}

}  // namespace sterild::analysis
