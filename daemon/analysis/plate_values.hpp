#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "daemon/analysis/cell.hpp"

// Counts, dilutions and volumes as microbiologists write them. Each function takes a plain() text. What it refuses
// throws std::invalid_argument, whose message reads on from the quoted cell.
namespace sterild::analysis {

struct Amount {
  double value = 0;
  bool has_exponent = false;
};

// Takes 210, 17 640, 1,000,000, 2.1e6, 2.1x10^6 or 10^-4. Nullopt if no number comes next.
[[nodiscard]] std::optional<Amount> take_amount(Scanner& scanner);

[[nodiscard]] bool take_times_sign(Scanner& scanner);

// The millilitres in a unit such as "ml" or "ul".
[[nodiscard]] std::optional<double> volume_unit(std::string_view word);

[[nodiscard]] bool is_power_of_ten(double value);

struct PlateCount {
  enum class Kind : std::uint8_t { exact, more_than, less_than };

  double value = 0;
  Kind kind = Kind::exact;
};

[[nodiscard]] bool says_uncountable(const std::string& text);

// With a `log_base`, the cell holds the count's logarithm. A plate that is marked as uncountable has more than
// `counting_limit` colonies.
[[nodiscard]] PlateCount count_in(const std::string& text, std::optional<double> log_base,
                                  std::optional<double> counting_limit);

// What a heading says of its column's bare numbers. In a dilution, 4 may be a factor of 4 or of 10,000.
enum class DilutionNotation : std::uint8_t { unstated, factor, exponent };

// Returns the factor by which the count must be multiplied.
[[nodiscard]] double dilution_in(const std::string& text, DilutionNotation notation);

// Whether the text is written as only a dilution would be: 10^-4, 10-4 or 1:100.
[[nodiscard]] bool looks_like_a_dilution(const std::string& text);

// Returns millilitres. `unit` is the heading's.
[[nodiscard]] double volume_in(const std::string& text, std::optional<double> unit);

// A log reduction, rounded down so that it never flatters.
[[nodiscard]] std::string log_figure(double value);

}  // namespace sterild::analysis
