#include "daemon/values/suggest.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "daemon/values/quoting.hpp"

namespace sterild {
namespace {

// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t edits_between(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  auto above = row;
  for (std::size_t i = 1; i <= from.size(); ++i) {
    const auto two_above = std::exchange(above, row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string suggest(std::string_view wrong, const std::vector<std::string_view>& known) {
  if (known.empty()) return "there is none to choose from";

  constexpr std::size_t longest_compared = 64;
  const auto lowered = text::ascii_lower(wrong.substr(0, longest_compared));
  const auto distance = [&](std::string_view name) { return edits_between(lowered, text::ascii_lower(name)); };
  const auto nearest = *std::ranges::min_element(known, {}, distance);
  if (distance(nearest) <= (nearest.size() + 1) / 3) return fmt::format("did you mean \"{}\"?", nearest);
  return fmt::format("choose from: {}", fmt::join(known, ", "));
}

}  // namespace sterild
