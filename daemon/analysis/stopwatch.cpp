#include "daemon/analysis/stopwatch.hpp"

#include <array>

#include "daemon/analysis/cell.hpp"

namespace sterild::analysis {
namespace {

constexpr double minute = 60;
constexpr double hour = 3600;
constexpr std::string_view number_signs = "0123456789.,";

bool is_whole(std::string_view number) {
  return !number.empty() && number.find_first_not_of(decimal_digits) == std::string_view::npos;
}

std::optional<double> fraction_in(std::string_view digits) {
  return is_whole(digits) && digits.size() <= 3 ? number_in("0." + std::string{digits}) : std::nullopt;
}

// Apps put "Lap 2", "#2" or "2." before a time, and a spreadsheet's user puts an apostrophe.
std::string_view without_prefix(std::string_view text) {
  Scanner scanner{text};
  const bool is_named = scanner.take("lap") || scanner.take("run") || scanner.take("trial") || scanner.take("#");
  const bool is_numbered = !scanner.take_run(decimal_digits).empty();
  const auto after = scanner.rest();
  const bool is_marked = after.starts_with(". ") || after.starts_with(") ") || (is_named && after.starts_with(": "));
  if (is_numbered && is_marked) return after.substr(2);
  if (is_numbered && is_named && (after.starts_with(" - ") || after.starts_with(" = "))) return after.substr(3);
  if (is_numbered && is_named && after.starts_with(' ')) return after.substr(1);
  for (const std::string_view prefix : {"'", "+", "pt"}) {
    if (text.starts_with(prefix)) return text.substr(prefix.size());
  }
  return text;
}

// m:ss or h:mm:ss. People add "min" or "s" to either, without changing what it means.
std::optional<double> with_colons(Scanner scanner, bool ends_in_fraction) {
  std::vector<std::string_view> parts;
  do {
    parts.push_back(scanner.take_run(number_signs));
  } while (parts.size() < 3 && scanner.take(":"));
  const auto word = scanner.take_word();
  if (!scanner.is_at_end() || (!word.empty() && time_unit(word) != 1 && time_unit(word) != minute)) return std::nullopt;

  std::optional<double> fraction = 0;
  if (ends_in_fraction && parts.size() == 3) {
    fraction = fraction_in(parts.back());
    parts.pop_back();
  }
  double total = 0;
  for (const auto& part : parts) {
    const auto value = number_in(std::string{part});
    if (!fraction || !value || (&part != &parts.front() && *value >= 60) || (&part != &parts.back() && !is_whole(part)))
      return std::nullopt;
    total = total * 60 + *value;
  }
  return total + *fraction;
}

std::optional<double> take_unit(Scanner& scanner) {
  if (scanner.take("''") || scanner.take("\"")) return 1;
  if (scanner.take("'")) return minute;
  if (scanner.take(":")) return hour;  // as in 1:09'58"
  return time_unit(scanner.take_word());
}

// Each number has its unit, the largest first. The last may go without: it is then in the next smaller unit, and after
// seconds it is their decimals.
std::optional<double> with_units(Scanner scanner) {
  double total = 0;
  for (std::optional<double> previous; !scanner.is_at_end();) {
    const auto digits = scanner.take_run(number_signs);
    const auto value = number_in(std::string{digits});
    if (!value) return std::nullopt;
    if (scanner.is_at_end() && previous == 1) {
      const auto fraction = fraction_in(digits);
      return fraction ? std::optional{total + *fraction} : std::nullopt;
    }
    if (scanner.is_at_end())
      return previous >= minute && *value < 60 ? std::optional{total + *value * *previous / 60} : std::nullopt;
    const auto unit = take_unit(scanner);
    if (!unit || (previous && (unit >= previous || *value * *unit >= *previous))) return std::nullopt;
    total += *value * *unit;
    previous = unit;
  }
  return total;
}

}  // namespace

std::optional<double> time_unit(std::string_view plain_word) {
  static const std::array units{
      std::pair{Vocabulary{"s sec secs second seconds detik с сек секунд*"}, 1.0},
      std::pair{Vocabulary{"m min mins minute minutes menit мин минут*"}, minute},
      std::pair{Vocabulary{"h hr hrs hour hours jam ч"}, hour},
      std::pair{Vocabulary{"cs centisecond* hundredths"}, 0.01},
      std::pair{Vocabulary{"ms msec msecs millis* мс"}, 0.001},
  };
  for (const auto& [words, size] : units) {
    if (words.has(plain_word)) return size;
  }
  return std::nullopt;
}

std::optional<double> seconds_in(std::string_view cell, TimeNotation notation) {
  const auto whole = plain(cell);
  const auto text = without_prefix(whole);
  if (Scanner{text}.is_at_end()) return std::nullopt;
  if (const auto bare = number_in(std::string{text})) return *bare * notation.unit;
  if (contains(text, ":") && !contains(text, "'")) return with_colons(Scanner{text}, notation.ends_in_fraction);
  return with_units(Scanner{text});
}

bool is_time(std::string_view cell) { return seconds_in(cell) || seconds_in(cell, {.ends_in_fraction = true}); }

}  // namespace sterild::analysis
