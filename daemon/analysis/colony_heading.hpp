#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "daemon/analysis/plate_values.hpp"

namespace sterild::analysis {

enum class Side : std::uint8_t { before, after };

// What a heading in a table of colony counts says of its column.
struct ColonyHeading {
  enum class Role : std::uint8_t { other, count, dilution, volume };

  Role role = Role::other;
  std::optional<Side> side;

  // These are of a count.
  std::optional<double> log_base;
  double scale = 1;                // as in "x10^3"
  std::optional<double> dilution;  // a factor, from such as "10^-4"
  std::optional<double> volume;    // plated, in ml
  std::string per;                 // such as "ml", "100ml" or "plate"; empty if it does not say

  DilutionNotation dilution_notation = DilutionNotation::unstated;
  std::optional<double> volume_unit;
};

// Each takes a plain() text. Those that read a heading throw std::invalid_argument, whose message reads on from the
// quoted heading. read_heading() chooses among the next three.
[[nodiscard]] ColonyHeading read_heading(const std::string& text, std::optional<Side> side);
[[nodiscard]] ColonyHeading count_heading(const std::string& text);
[[nodiscard]] ColonyHeading dilution_heading(const std::string& text);
[[nodiscard]] ColonyHeading volume_heading(const std::string& text);

// Nullopt if the text has both words, or neither. With `is_short`, the words are `pre` and `post`.
[[nodiscard]] std::optional<Side> side_in(const std::string& text, bool is_short);

// Whether a heading speaks of a dilution or a volume.
[[nodiscard]] bool names_a_factor(const std::string& text);
// Whether a cell beneath a heading gives its unit or says what it holds, and is not a count.
[[nodiscard]] bool is_a_subheading(const std::string& text);

// Whether a title or a note has anything that would change what counts mean, if it stood in their heading or their
// cell.
[[nodiscard]] bool would_bear_on_counts(const std::string& text);

}  // namespace sterild::analysis
