#include "daemon/analysis/colony_sheet.hpp"

#include <algorithm>

namespace sterild::analysis {
namespace {

using Columns = std::vector<PlateColumns::Column>;
using Role = ColonyHeading::Role;

std::optional<std::size_t> first_on(Side side, const Row& row, bool is_short) {
  return row.find([&](std::string_view cell) { return side_in(plain(cell), is_short) == side; });
}

// The last such row counts, since a title may have both words.
std::optional<std::size_t> row_with_both_sides(Rows rows, bool is_short) {
  for (auto place = rows.size(); place-- > 0;) {
    if (first_on(Side::before, rows[place], is_short) && first_on(Side::after, rows[place], is_short)) return place;
  }
  return std::nullopt;
}

// A heading that spans merged cells is saved in the first of them alone.
void join_subheadings(Headings& headings, const Row& beneath) {
  auto& names = headings.names;
  names.resize(std::max<std::size_t>(names.size(), beneath.size));
  for (std::size_t column = 1; column < beneath.size; ++column) {
    if (names[column].empty() && names[column - 1].size() < 100 && is_a_subheading(plain(beneath.at(column))))
      names[column] = names[column - 1];
  }
  headings.join(beneath);
}

// `columns` are under the two sides' headings, which are in the row at `place`.
void part(ColonySheet& sheet, std::size_t place, std::array<std::size_t, 2> columns) {
  auto& rows = sheet.rows;
  const auto heads = rows.begin() + static_cast<std::ptrdiff_t>(place);
  sheet.titles.assign(rows.begin(), heads);
  for (const auto& title : sheet.titles) {
    if (number_in(title.at(columns[0])) && number_in(title.at(columns[1])))
      throw std::invalid_argument{fmt::format(
          "line {} has counts, and line {} begins a second table; give one at a time", title.line, heads->line)};
  }

  const auto is_no_unit = [](std::string_view cell) {
    return !cell.empty() && cell != "-" && !is_a_subheading(plain(cell));
  };
  const auto has_units = [&](const Row& row) {
    const bool is_blank =
        std::ranges::all_of(columns, [&](auto column) { return row.at(column).empty() || row.at(column) == "-"; });
    return is_blank ? !row.find(is_no_unit) : !is_no_unit(row.at(columns[0])) && !is_no_unit(row.at(columns[1]));
  };
  auto first = heads + 1;
  for (constexpr auto most_rows_of_units = 2;
       first != rows.end() && first - heads <= most_rows_of_units && has_units(*first); ++first)
    join_subheadings(sheet.headings, *first);
  rows.erase(rows.begin(), first);
  if (rows.empty()) throw std::invalid_argument{"has headings, but no counts"};
}

Columns columns_with(Columns all, Role role, std::optional<Side> side) {
  std::erase_if(all, [&](const auto& column) { return column.meaning.role != role || column.meaning.side != side; });
  return all;
}

std::optional<PlateColumns::Column> only_column_with(const Headings& headings, const Columns& all, Role role,
                                                     Side side) {
  const auto columns = columns_with(all, role, side);
  if (columns.size() > 1) {
    reject(headings, columns[1].place,
           fmt::format("and {} head the same thing; choose with --before and --after, or give each plate a row",
                       text::quote(headings.at(columns[0].place))));
  }
  return columns.empty() ? std::nullopt : std::optional{columns.front()};
}

// A dilution or a volume that does not name its side is placed by where it stands. One that is outside both counts is
// for both. Two that alternate with the counts go with one each.
void assign(ColonySheet& sheet, const Columns& all, Role role,
            std::optional<PlateColumns::Column> PlateColumns::*member) {
  auto& [before, after] = sheet.sides;
  before.*member = only_column_with(sheet.headings, all, role, Side::before);
  after.*member = only_column_with(sheet.headings, all, role, Side::after);
  const auto loose = columns_with(all, role, std::nullopt);
  if (loose.empty()) return;

  auto& left = before.count.place < after.count.place ? before : after;
  auto& right = before.count.place < after.count.place ? after : before;
  const auto is_between = [&](const auto& column) {
    return column.place > left.count.place && column.place < right.count.place;
  };
  const bool is_for_both = loose.size() == 1 && !is_between(loose[0]);
  const bool alternate = loose.size() == 2 && is_between(loose[0]) != is_between(loose[1]);
  if (before.*member || after.*member || !(is_for_both || alternate))
    reject(sheet.headings, loose[0].place,
           "may belong to either count; put `before` or `after` in that heading, or name the columns by options");
  left.*member = loose.front();
  right.*member = loose.back();
}

void go_by_headings(ColonySheet& sheet) {
  const bool is_short = !row_with_both_sides(sheet.rows, false);
  const auto place = row_with_both_sides(sheet.rows, is_short);
  if (!place)
    throw std::invalid_argument{
        "has no row with the headings `before` and `after`; name their columns with --before and --after, or for one "
        "plate to a row, use `analyze response`"};
  const auto counts_on = [&](Side side) {
    const auto& row = sheet.rows[*place];
    const auto heads_counts = [&](std::string_view cell) {
      return side_in(plain(cell), is_short) == side && !names_a_factor(plain(cell));
    };
    return row.find(heads_counts).value_or(*first_on(side, row, is_short));
  };
  const std::array firsts{counts_on(Side::before), counts_on(Side::after)};
  sheet.headings.join(sheet.rows[*place]);
  part(sheet, *place, firsts);

  Columns all;
  for (std::size_t column = 0; column < sheet.headings.names.size(); ++column)
    all.push_back({column, read_cell(sheet.headings, column,
                                     [&](const auto& text) { return read_heading(text, side_in(text, is_short)); })});
  for (std::size_t side = 0; side < 2; ++side) {
    const auto count = only_column_with(sheet.headings, all, Role::count, static_cast<Side>(side));
    if (!count) {
      reject(sheet.headings, firsts.at(side),
             "speaks of a dilution or a volume, and does not give it; write it there, as in `before (1:1000)`, or add "
             "a column of counts");
    }
    sheet.sides.at(side).count = *count;
  }
  assign(sheet, all, Role::dilution, &PlateColumns::dilution);
  assign(sheet, all, Role::volume, &PlateColumns::volume);
}

void go_by_options(ColonySheet& sheet, const ColonyOptions& options) {
  const auto place = row_that_heads(sheet.rows, *options.counts[0]);
  sheet.headings.join(sheet.rows[place]);
  part(sheet, place, {sheet.headings.called(*options.counts[0]), sheet.headings.called(*options.counts[1])});
  for (std::size_t side = 0; side < 2; ++side) {
    sheet.sides.at(side) = {*named_column(sheet.headings, options.counts.at(side), count_heading),
                            named_column(sheet.headings, options.dilutions.at(side), dilution_heading),
                            named_column(sheet.headings, options.volumes.at(side), volume_heading)};
  }
  if (sheet.sides[0].count.place == sheet.sides[1].count.place)
    throw std::invalid_argument{"has one column for both --before and --after; name two"};
}

void reject_unlike_units(const Headings& headings, const PlateColumns& side, const PlateColumns& other) {
  const auto& meaning = side.count.meaning;
  const auto& others = other.count.meaning;
  const auto refuse = [&](std::string_view why) { reject(headings, side.count.place, why); };
  if (!meaning.per.empty() && !others.per.empty() && meaning.per != others.per)
    refuse(fmt::format("and {} are in different units; give both in one", text::quote(headings.at(other.count.place))));
  side.check(headings);
  if (others.log_base && !meaning.log_base && meaning.per.empty() &&
      !contains(plain(headings.at(side.count.place)), "cfu"))
    refuse("may hold logarithms, as the other count does; put `log10` or `CFU` in its heading");
  if (!side.volume && !meaning.volume && (other.volume || others.volume))
    refuse("has no plated volume, and the other count has; give both or neither");
}

}  // namespace

ColonySheet::ColonySheet(const std::string& bytes, const ColonyOptions& options) : Table{bytes} {
  options.counts[0] ? go_by_options(*this, options) : go_by_headings(*this);
  reject_unlike_units(headings, sides[0], sides[1]);
  reject_unlike_units(headings, sides[1], sides[0]);
}

}  // namespace sterild::analysis
