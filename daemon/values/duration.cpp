#include "daemon/values/duration.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "daemon/values/quoting.hpp"

namespace sterild {
namespace {

using std::chrono::milliseconds;

struct Unit {
  std::string_view name;
  milliseconds size;
};

constexpr auto short_units = std::to_array<Unit>({{"h", 1h}, {"m", 1min}, {"s", 1s}, {"ms", 1ms}});
constexpr auto long_units = std::to_array<Unit>(
    {{"hour", 1h}, {"hr", 1h}, {"minute", 1min}, {"min", 1min}, {"second", 1s}, {"sec", 1s}, {"msec", 1ms}});

constexpr std::size_t most_digits = 12;
constexpr std::size_t most_decimals = 11;  // which fit 64 bits, even times the milliseconds of a day

constexpr std::string_view digits = "0123456789";

class Parser {
 public:
  Parser(std::string_view text, bool has_days)
      : text_{text}, lowered_{text::ascii_lower(text)}, rest_{lowered_}, has_days_{has_days} {}

  Duration parse() {
    milliseconds total{};
    auto previous_unit = milliseconds::max();
    take(" ");
    do {
      const auto whole = take(digits);
      const auto fraction = take_fraction();
      if (whole.empty()) fail(rest_.starts_with('-') ? "is negative; write a time such as 90s" : not_a_duration);
      take(" ");
      const auto unit = take_unit(previous_unit != milliseconds::max());
      if (unit >= previous_unit) fail("must give its units once each, the largest first, as in 1h30m");
      previous_unit = unit;
      total += scale(whole, fraction, unit);
      if (total > longest_duration) fail(too_long);
      take(" ");
    } while (!rest_.empty());
    return total;
  }

 private:
  static constexpr std::string_view not_a_duration = "is not a duration; write it like 1500ms, 90s, 10m or 1h30m";
  static constexpr std::string_view too_long = "is too long; write a shorter time";

  [[noreturn]] void fail(std::string_view why) const {
    throw std::invalid_argument{fmt::format("{} {}", text::quote(text_), why)};
  }

  std::string_view take(std::string_view characters) {
    const auto taken = rest_.substr(0, rest_.find_first_not_of(characters));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view take_fraction() {
    if (rest_.starts_with(',')) fail("has a comma, which is ambiguous; write a decimal point, as in 1.5m");
    if (!rest_.starts_with('.')) return {};
    rest_.remove_prefix(1);
    const auto fraction = take(digits);
    if (fraction.empty()) fail(not_a_duration);
    return fraction;
  }

  milliseconds take_unit(bool follows_another) {
    auto name = take("abcdefghijklmnopqrstuvwxyz");
    if (has_days_ && (name == "d" || name == "day" || name == "days")) return 24h;
    if (has_days_ && name.empty()) fail("needs a unit; write it like 30d, for days");
    if (name.empty() && rest_.empty()) {
      fail(follows_another ? std::string{"needs a unit after its last number: h, m, s or ms"}
                           : fmt::format("needs a unit; write {0}s for seconds or {0}m for minutes", lowered_));
    }
    if (name.empty()) fail(not_a_duration);
    if (const auto* unit = std::ranges::find(short_units, name, &Unit::name); unit != short_units.end())
      return unit->size;
    if (name.ends_with('s')) name.remove_suffix(1);
    if (const auto* unit = std::ranges::find(long_units, name, &Unit::name); unit != long_units.end())
      return unit->size;
    fail(fmt::format("has an unknown unit; use {}h, m, s or ms", has_days_ ? "d, " : ""));
  }

  [[nodiscard]] milliseconds scale(std::string_view whole, std::string_view fraction, milliseconds unit) const {
    fraction = fraction.substr(0, fraction.find_last_not_of('0') + 1);
    if (whole.size() > most_digits || std::stoll(std::string{whole}) > longest_duration / unit) fail(too_long);
    const bool exact = fraction.size() <= most_decimals;
    milliseconds::rep numerator = 0;
    milliseconds::rep denominator = 1;
    for (const char digit : fraction.substr(0, most_decimals)) {
      numerator = numerator * 10 + (digit - '0');
      denominator *= 10;
    }
    if (!exact || unit * numerator % denominator != 0ms) fail("is finer than a millisecond; round it");
    return unit * std::stoll(std::string{whole}) + unit * numerator / denominator;
  }

  std::string_view text_;
  std::string lowered_;
  std::string_view rest_;
  bool has_days_;
};

}  // namespace

Duration parse_duration(std::string_view text) { return Parser{text, false}.parse(); }

Duration parse_period(std::string_view text) {
  const auto period = Parser{text, true}.parse();
  if (period == 0s) throw std::invalid_argument{text::quote(text) + " is no time at all; write it like 30d"};
  return period;
}

std::string format_duration(Duration duration) {
  std::string text;
  for (const auto& [name, size] : short_units) {
    if (duration >= size) text += fmt::format("{}{}", duration / size, name);
    duration %= size;
  }
  return text.empty() ? "0s" : text;
}

std::string format_clock(std::chrono::seconds time) {
  if (time < 100min) return fmt::format("{:02}:{:02}", time / 1min, time % 1min / 1s);
  return fmt::format("{}:{:02}:{:02}", time / 1h, time % 1h / 1min, time % 1min / 1s);
}

}  // namespace sterild
