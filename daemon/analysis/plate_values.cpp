#include "daemon/analysis/plate_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace sterild::analysis {
namespace {

[[noreturn]] void refuse(const char* why) { throw std::invalid_argument{why}; }

// The number without its thousands separators, if it has any: one to three digits, then groups of three.
std::optional<std::string> ungrouped(std::string_view number) {
  const auto first = number.find_first_not_of(decimal_digits);
  if (first == 0 || first > 3 || number.front() == '0') return std::nullopt;
  const char separator = number[first];
  std::string digits{number.substr(0, first)};
  for (number.remove_prefix(first); number.starts_with(separator); number.remove_prefix(4)) {
    if (std::min(number.find_first_not_of(decimal_digits, 1), number.size()) != 4) return std::nullopt;
    digits += number.substr(1, 3);
  }
  return digits + std::string{number};
}

// The digits after "e" or "^", with their sign.
std::string take_exponent(Scanner& scanner) {
  const bool is_bracketed = scanner.take("(") || scanner.take("{");
  const bool is_negative = !scanner.take("+") && scanner.take("-");
  const std::string digits{scanner.take_run(decimal_digits)};
  if (digits.empty() || (is_bracketed && !scanner.take(")") && !scanner.take("}"))) return "";
  return is_negative ? '-' + digits : digits;
}

// Takes what follows the digits of 2.1e6, 2.1x10^6 or 10^6, and returns it as an exponent for `digits`.
std::string take_power(Scanner& scanner, std::string& digits) {
  auto ahead = scanner;
  const bool is_bare_power = digits == "10" && (ahead.take("^") || ahead.take("**"));
  const bool is_product = !is_bare_power && take_times_sign(ahead);
  if (is_product && !(ahead.take("10") && (ahead.take("^") || ahead.take("**") || ahead.take("e")))) return "";
  if (!is_bare_power && !is_product && !ahead.take("e")) return "";
  auto exponent = take_exponent(ahead);
  if (exponent.empty()) return "";
  if (digits == "10" && !is_bare_power && !is_product)
    refuse("may mean a power of ten, or ten times that; write it like 10^6 or 1e6");
  if (is_bare_power) digits = "1";
  scanner = ahead;
  return exponent;
}

// 10-4 is 10⁻⁴ that has lost its superscript.
std::optional<double> flattened_dilution(const std::string& text) {
  const bool is_one = text.size() == 4 && text.starts_with("10-") && is_digit(text[3]);
  return is_one ? std::optional{std::pow(10.0, text[3] - '0')} : std::nullopt;
}

// 1:1000, 1/1000 or "1 in 1000". Nobody dilutes by 1.000, so there a point or a comma is a thousands separator.
std::optional<double> ratio_in(const std::string& text) {
  Scanner scanner{text};
  if (!scanner.take("1") || !(scanner.take(":") || scanner.take("/") || scanner.take("in"))) return std::nullopt;
  const std::string rest{scanner.take_run("0123456789.,^e+ ")};
  if (rest.empty() || !scanner.is_at_end()) return std::nullopt;
  if (const auto whole = ungrouped(rest)) return number_in(*whole);
  Scanner number{rest};
  const auto amount = take_amount(number);
  return amount && number.is_at_end() ? std::optional{amount->value} : std::nullopt;
}

double bare_dilution(const Amount& amount, DilutionNotation notation) {
  const double value = amount.value;
  if (value == 0) return 1;
  if (value < 1) return 1 / value;
  if (amount.has_exponent) return value;
  if (notation == DilutionNotation::exponent) {
    if (value > 15) refuse("is too large for a power of ten, which its heading says that it is");
    return std::pow(10.0, value);
  }
  const bool may_be_exponent = (value > 1 && value < 10) || (value > 100 && value < 110);
  if (may_be_exponent && notation == DilutionNotation::unstated)
    refuse("may be a factor or a power of ten; write it like 1:4 or 10^-4, or head the column `dilution factor`");
  return value;
}

}  // namespace

bool take_times_sign(Scanner& scanner) { return scanner.take("x") || scanner.take("*") || scanner.take("х"); }

bool is_power_of_ten(double value) { return value > 0 && std::abs(std::remainder(std::log10(value), 1)) < 1e-9; }

std::optional<double> volume_unit(std::string_view word) {
  if (word == "ml" || word == "мл") return 1;
  if (word == "ul" || word == "мкл") return 0.001;
  return std::nullopt;
}

std::optional<Amount> take_amount(Scanner& scanner) {
  auto ahead = scanner;
  auto run = ahead.take_run("0123456789.,' ");
  run = run.substr(0, run.find_last_of(decimal_digits) + 1);
  if (run.empty()) return std::nullopt;
  scanner.take(run);

  std::string digits{run};
  const auto exponent = take_power(scanner, digits);
  if (const auto whole = exponent.empty() ? ungrouped(digits) : std::nullopt) {
    if (whole->size() + 1 == digits.size() && number_in(digits))
      refuse("may have a thousands separator or a decimal mark; write it with neither");
    digits = *whole;
  }
  const auto value = number_in(exponent.empty() ? digits : digits + 'e' + exponent);
  return value ? std::optional{Amount{*value, !exponent.empty()}} : std::nullopt;
}

bool says_uncountable(const std::string& text) {
  static const Vocabulary words{"tntc tmtc tnc tbud numerous uncountable confluent lawn overgrown сплошной"};
  return words.is_mentioned_in(text) || contains(text, "too many");
}

PlateCount count_in(const std::string& text, std::optional<double> log_base, std::optional<double> counting_limit) {
  static const Vocabulary undetected{"nd ng bdl bld lod loq dl detect* growth neg negative none nil"};
  if (says_uncountable(text)) {
    if (counting_limit && !log_base) return {*counting_limit, PlateCount::Kind::more_than};
    refuse(
        "means too numerous to count, and leaving such a plate out would bias the result; give the counting limit, "
        "as in --counting-limit 300, or write it in the cell, as in >300");
  }
  if (undetected.is_mentioned_in(text) || text == "n.d.")
    refuse("does not say how few colonies there were; write 0 for a clear plate, or the detection limit, as in <10");

  Scanner scanner{text};
  PlateCount count;
  if (scanner.take(">"))
    count.kind = PlateCount::Kind::more_than;
  else if (scanner.take("<"))
    count.kind = PlateCount::Kind::less_than;
  if (count.kind != PlateCount::Kind::exact) scanner.take("=");

  if (log_base) {
    const double sign = scanner.take("-") ? -1 : 1;
    const auto exponent = number_in(std::string{scanner.take_run("0123456789.,")});
    if (!exponent || !scanner.is_at_end()) refuse("is not a logarithm, which its heading says that it is");
    count.value = std::pow(*log_base, sign * *exponent);
    if (count.value > 1e15 || count.value < 1e-15)
      refuse("is too large for a logarithm, which its heading says that it is");
    return count;
  }
  if (looks_like_a_dilution(text) || contains(text, "10^-"))
    refuse("looks like a dilution, and stands where a count should; give dilutions a column of their own");
  const auto amount = take_amount(scanner);
  if (!amount || !scanner.is_at_end())
    refuse("is not a count; write it like 210, 2.1e6, 2.1x10^6 or <10, and put any unit in the heading");
  if (amount->value > 0 && amount->value < 1e-15) refuse("is too small for a count");
  count.value = amount->value;
  return count;
}

bool looks_like_a_dilution(const std::string& text) {
  if (text.starts_with("10^-") || text.starts_with("10^(-") || flattened_dilution(text)) return true;
  const auto ratio = text.starts_with("1:10") || text.starts_with("1/10") ? number_in(text.substr(2)) : std::nullopt;
  return ratio && is_power_of_ten(*ratio);
}

double dilution_in(const std::string& text, DilutionNotation notation) {
  static const Vocabulary undiluted{"neat undiluted none direct"};
  const auto* not_one = "is not a dilution; write it like 1:1000, 10^-3 or 1000, and 1:1 for none";
  if (undiluted.covers(text)) return 1;
  if (const auto factor = flattened_dilution(text)) return *factor;
  if (const auto ratio = ratio_in(text)) {
    if (*ratio < 1) refuse(not_one);
    if (is_power_of_ten(*ratio + 1))
      refuse("may count the parts of diluent, or all the parts; write a tenfold dilution as 1:10");
    return *ratio;
  }
  Scanner scanner{text};
  const bool is_negative = scanner.take("-");
  const bool times_before = take_times_sign(scanner);
  const auto amount = take_amount(scanner);
  const bool is_factor = times_before || take_times_sign(scanner) || scanner.take("-fold") || scanner.take("fold");
  if (!amount || !scanner.is_at_end() || (amount->value > 0 && amount->value < 1e-15)) refuse(not_one);
  if (is_negative && (is_factor || amount->has_exponent || amount->value > 15)) refuse(not_one);
  if (is_negative) return std::pow(10.0, amount->value);
  return bare_dilution(*amount, is_factor ? DilutionNotation::factor : notation);
}

double volume_in(const std::string& text, std::optional<double> unit) {
  Scanner scanner{text};
  const auto amount = take_amount(scanner);
  const auto word = scanner.take_word();
  if (!word.empty()) unit = volume_unit(word);
  if (!amount || amount->value < 1e-6 || !scanner.is_at_end() || (!word.empty() && !unit))
    refuse("is not a plated volume; write it like 0.1 ml or 100 µl");
  if (!unit && amount->value > 5) refuse("may be in ml or in µl; put the unit in the heading, as in `volume (µl)`");
  return amount->value * unit.value_or(1);
}

std::string log_figure(double value) { return fmt::format("{:.2f}", std::floor(value * 100 + 1e-7) / 100); }

}  // namespace sterild::analysis
