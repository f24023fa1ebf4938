#pragma once

#include "daemon/analysis/colony_heading.hpp"
#include "daemon/analysis/table.hpp"

namespace sterild::analysis {

struct Plate : PlateCount {
  double factor = 1;         // what one colony stands for
  bool is_colonies = false;  // the figure is a plain count, which scatters as Poisson's law says
};

// The columns that describe one plate in each row, with what their headings say.
struct PlateColumns {
  struct Column {
    std::size_t place = 0;
    ColonyHeading meaning;
  };

  Column count;
  std::optional<Column> dilution;
  std::optional<Column> volume;

  // These throw std::invalid_argument. A plate that is marked TNTC has more than `counting_limit` colonies.
  void check(const Headings& headings) const;
  void check_for_logarithms(const Headings& headings, Rows rows, Sources& sources) const;
  [[nodiscard]] Plate read(const Headings& headings, const Row& row, std::optional<double> counting_limit) const;

  void add_places_to(std::vector<std::size_t>& places) const;
  [[nodiscard]] std::string formula(const Headings& headings) const;
};

// What `read` makes of the column's heading, or of a row's cell. Its complaint is given the line and the text.
auto read_cell(const auto& row, std::size_t column, const auto& read) try {
  return read(plain(row.at(column)));
} catch (const std::invalid_argument& wrong) {
  reject(row, column, wrong.what());
}

// The column that an option names, if it is given.
[[nodiscard]] std::optional<PlateColumns::Column> named_column(const Headings& headings,
                                                               const std::optional<std::string>& name,
                                                               ColonyHeading (*read)(const std::string&));

// A bare 1 beside a bare 0 is most likely the exponent of a tenfold dilution, and otherwise it is no dilution at all.
void reject_ones_beside_zeros(Rows rows, std::span<const PlateColumns> plates);

// Cautions against each cell that is not used, but is written as a unit, a limit or a factor would be. `used` is
// sorted.
void name_what_is_passed_over(Rows titles, const Headings& headings, Rows rows, const std::vector<std::size_t>& used,
                              Sources& sources);

// Throws std::invalid_argument if the row has nothing in that column.
void need_cell(const Headings& headings, const Row& row, std::size_t column);

}  // namespace sterild::analysis
