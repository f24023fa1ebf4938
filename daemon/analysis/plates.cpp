#include "daemon/analysis/plates.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace sterild::analysis {
namespace {

void reject_cells_beyond(const Headings& headings, const Row& row) {
  if (row.size > headings.names.size())
    reject(row, row.size - 1,
           "has no heading; is there a comma inside a number? A second plate needs a row of its own");
}

}  // namespace

void need_cell(const Headings& headings, const Row& row, std::size_t column) {
  if (!row.at(column).empty()) return;
  reject(row, *row.find([](std::string_view cell) { return !cell.empty(); }),
         fmt::format("is in a row with an empty cell under {}; fill that in, or remove the row",
                     text::quote(headings.at(column))));
}

void reject_ones_beside_zeros(Rows rows, std::span<const PlateColumns> plates) {
  std::map<std::string_view, std::pair<Row, std::size_t>> found;
  for (const auto& [count, dilution, volume] : plates) {
    if (!dilution || dilution->meaning.dilution_notation != DilutionNotation::unstated) continue;
    for (const auto& row : rows) {
      if (const auto cell = row.at(dilution->place); cell == "0" || cell == "1")
        found.try_emplace(cell, row, dilution->place);
    }
  }
  if (found.size() == 2)
    reject(found["1"].first, found["1"].second, "may be a factor or a power of ten; write 1:1 or 10^-1");
}

void name_what_is_passed_over(Rows titles, const Headings& headings, Rows rows, const std::vector<std::size_t>& used,
                              Sources& sources) {
  const auto name = [&](const Row& row, std::size_t column) {
    if (row.at(column).empty() || !would_bear_on_counts(plain(row.at(column)))) return false;
    sources.caution(
        fmt::format("Line {} has {}, which was not used. If it bears on the counts, put it in their headings or cells.",
                    row.line, text::quote(row.at(column))));
    return true;
  };
  for (const auto& title : titles) {
    for (std::size_t column = 0; column < title.size; ++column) name(title, column);
  }
  std::vector<bool> is_named(Table::most_columns);
  for (const auto column : used) is_named[column] = true;
  for (const auto& row : rows) {
    reject_cells_beyond(headings, row);
    for (std::size_t column = 0; column < row.size; ++column) {
      if (is_named[column]) continue;
      if (column > used.front() && headings.at(column).empty() && number_in(row.at(column)))
        reject(row, column, "has no heading; say what it is, or give each plate a row");
      is_named[column] = name(row, column);
    }
  }
}

std::optional<PlateColumns::Column> named_column(const Headings& headings, const std::optional<std::string>& name,
                                                 ColonyHeading (*read)(const std::string&)) {
  if (!name) return std::nullopt;
  const auto place = headings.called(*name);
  return PlateColumns::Column{place, read_cell(headings, place, read)};
}

void PlateColumns::check(const Headings& headings) const {
  const auto& meaning = count.meaning;
  if (!meaning.per.empty() && meaning.per != "plate" && (dilution || meaning.dilution || volume || meaning.volume)) {
    reject(headings, count.place,
           "is a concentration, which may allow for the dilution or the volume already; remove those, or head the "
           "column `colonies`");
  }
  if (((meaning.dilution || meaning.scale != 1) && dilution) || (meaning.volume && volume))
    reject(headings, count.place, "has a factor of its own, and a column gives another; keep one");
}

// Nobody counts 6.21 colonies on every plate. A heading with a unit or a factor says that such figures are meant.
void PlateColumns::check_for_logarithms(const Headings& headings, Rows rows, Sources& sources) const {
  const auto are_under = [&](double limit) {
    return std::ranges::all_of(rows,
                               [&](const Row& row) { return number_in(row.at(count.place)).value_or(limit) < limit; });
  };
  const bool has_decimals = std::ranges::any_of(
      rows, [&](const Row& row) { return std::fmod(number_in(row.at(count.place)).value_or(0), 1) != 0; });
  const auto& meaning = count.meaning;
  if (meaning.log_base || meaning.scale != 1 || meaning.dilution || dilution || !are_under(has_decimals ? 35 : 16))
    return;
  if (has_decimals && are_under(12) && !contains(plain(headings.at(count.place)), "cfu"))
    reject(headings, count.place,
           "has small figures with decimals, as logarithms are; put `log10` or `CFU` in each heading of counts");
  sources.caution(text::quote(headings.at(count.place)) +
                  " has only small figures. If they are logarithms, put `log10` in each heading of counts.");
}

Plate PlateColumns::read(const Headings& headings, const Row& row, std::optional<double> counting_limit) const {
  constexpr double more_than_any_plate = 1e5;
  const auto cell = [&](const Column& column, const auto& read) {
    return need_cell(headings, row, column.place), read_cell(row, column.place, read);
  };
  const auto& meaning = count.meaning;
  Plate plate{cell(count, [&](const auto& text) { return count_in(text, meaning.log_base, counting_limit); }),
              meaning.scale * meaning.dilution.value_or(1) / meaning.volume.value_or(1)};
  if (dilution)
    plate.factor *=
        cell(*dilution, [&](const auto& text) { return dilution_in(text, dilution->meaning.dilution_notation); });
  if (volume)
    plate.factor /= cell(*volume, [&](const auto& text) { return volume_in(text, volume->meaning.volume_unit); });
  if (dilution && plate.factor > 1 && plate.value >= more_than_any_plate) {
    reject(row, count.place,
           "is more than a plate can hold, so it may allow for its dilution already; give the colonies, or remove the "
           "dilution");
  }
  plate.is_colonies = !meaning.log_base && meaning.scale == 1 && plate.value == std::floor(plate.value);
  return plate;
}

void PlateColumns::add_places_to(std::vector<std::size_t>& places) const {
  for (const auto& column : {std::optional{count}, dilution, volume}) {
    if (column) places.push_back(column->place);
  }
}

std::string PlateColumns::formula(const Headings& headings) const {
  const auto name = [&](const Column& column) { return text::quote(headings.at(column.place)); };
  const auto& meaning = count.meaning;
  auto words = meaning.log_base ? fmt::format("{:.4g}^{}", *meaning.log_base, name(count)) : name(count);
  if (const double factor = meaning.scale * meaning.dilution.value_or(1); factor != 1)
    words += fmt::format(" × {:g}", factor);
  if (dilution) words += " × " + name(*dilution);
  if (meaning.volume) words += fmt::format(" / {:g} ml", *meaning.volume);
  if (volume) words += " / " + name(*volume) + " in ml";
  return words;
}

}  // namespace sterild::analysis
