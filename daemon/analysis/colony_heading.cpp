#include "daemon/analysis/colony_heading.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "daemon/analysis/stopwatch.hpp"

namespace sterild::analysis {
namespace {

using Role = ColonyHeading::Role;

constexpr const char* are_derived =
    "heads figures that were worked out from the counts; give the counts, or their plain log10";

const Vocabulary& thousands() {
  static const Vocabulary words{"thousand* ribu тыс*"};
  return words;
}
const Vocabulary& millions() {
  static const Vocabulary words{"million* juta млн"};
  return words;
}

bool mentions_word(const std::string& text, std::string_view word) {
  return std::ranges::count(words_in(text), word) > 0;
}

std::optional<double> log_base_in(const std::string& text) {
  static const Vocabulary logarithms{"log logs lg logcfu logarithm* лог"};
  if (mentions_word(text, "ln") || mentions_word(text, "loge") || contains(text, "natural log")) return std::numbers::e;
  if (!logarithms.is_mentioned_in(text)) return std::nullopt;
  return contains(text, "log2") ? 2 : 10;
}

// Reads the numbers in a count's heading. Most, as in "after 10 min", say nothing of the counts.
class NumberReader {
 public:
  NumberReader(const std::string& text, ColonyHeading& heading) : text_{text}, heading_{heading} {}

  void read_all() {
    for (auto at = text_.find_first_of(decimal_digits); at != std::string_view::npos;) {
      const auto length = read(text_.substr(0, at), text_.substr(at));
      at = text_.find_first_of(decimal_digits, at + length);
    }
  }

 private:
  [[noreturn]] static void refuse_number() {
    throw std::invalid_argument{
        "has a number that may scale the counts; write it like x10^3, 10^-3 or 1:1000, or remove it"};
  }

  // Returns how much of `rest` has been dealt with.
  std::size_t read(std::string_view before, std::string_view rest) {
    const auto token = rest.substr(0, rest.find_first_not_of("0123456789:/-"));
    const auto lead = before.substr(0, before.find_last_not_of(' ') + 1);
    const bool is_times =
        lead.ends_with('*') || lead.ends_with("х") ||
        (lead.ends_with('x') && (lead.size() == 1 || !is_letter(lead[lead.size() - 2]) || lead.ends_with("cfux")));
    const bool is_part_of_a_word =
        !is_times && !before.empty() && (is_letter(before.back()) || before.ends_with('^') || before.ends_with("^-"));
    if (is_part_of_a_word || lead.ends_with('/') || lead.ends_with("per") || lead.ends_with("log")) return token.size();

    const bool is_bare_exponent =
        (before.ends_with(" -") || before.ends_with("(-")) && token.size() == 1 && (rest.size() == 1 || rest[1] == ')');
    if (is_bare_exponent) heading_.dilution = std::pow(10.0, token.front() - '0');
    if (looks_like_a_dilution(std::string{token})) {
      if (is_times) refuse_number();
      heading_.dilution = dilution_in(std::string{token}, DilutionNotation::factor);
      return token.size();
    }
    if (token.starts_with("1:") && !time_unit(Scanner{rest.substr(token.size())}.take_word())) refuse_number();
    if (token.find_first_not_of(decimal_digits) != std::string_view::npos &&
        !rest.substr(token.size()).starts_with("fold"))
      return token.size();

    Scanner scanner{rest};
    const auto amount = take_amount(scanner);
    if (!amount) return token.size();
    const auto length = rest.size() - scanner.rest().size();
    apply(*amount, is_times, rest.substr(0, length), scanner);
    return length;
  }

  void apply(const Amount& amount, bool is_times, std::string_view digits, Scanner after) {
    after.take("-");
    const auto word = after.take_word();
    if (const auto unit = volume_unit(word); unit && !amount.has_exponent) {
      if (amount.value < 1e-6) refuse_number();
      heading_.volume = amount.value * *unit;
    } else if (amount.has_exponent && amount.value < 1) {
      if (is_times || amount.value < 1e-15) refuse_number();
      heading_.dilution = 1 / amount.value;
    } else if (amount.has_exponent || is_times || word == "x" || word == "fold" || after.take("*")) {
      if (!is_power_of_ten(amount.value) || heading_.scale != 1) refuse_number();
      heading_.scale = amount.value;
    } else if (digits.ends_with("000") && (word.empty() || word == "s" || word == "cfu")) {
      refuse_number();
    }
  }

  std::string_view text_;
  ColonyHeading& heading_;
};

// The unit after "/" or "per", with any number: "ml", "100ml" or "cm". "CFU ml^-1" is the same as "CFU/ml".
std::string denominator_in(const std::string& text) {
  static const Vocabulary units{"ml ul l g mg cm mm m plate swab brush item sample carrier coupon мл г см"};
  for (const auto word : words_in(text)) {
    if (!units.has(word)) continue;
    const auto at = static_cast<std::size_t>(word.data() - text.data());
    const auto before = std::string_view{text}.substr(0, at);
    const auto lead = before.substr(0, before.find_last_not_of("0123456789., ") + 1);
    const auto after = std::string_view{text}.substr(at + word.size());
    if (!lead.ends_with('/') && !lead.ends_with("per") && !after.starts_with("^-") && !after.starts_with("-1"))
      continue;
    auto unit =
        std::string{lead.ends_with('/') || lead.ends_with("per") ? before.substr(lead.size()) : ""} + std::string{word};
    std::erase(unit, ' ');
    return unit;
  }
  return mentions_word(text, "colonies") ? "plate" : "";
}

bool names_dilution(const std::string& text) {
  static const Vocabulary words{"dilut* dil diln diluc* diluiç* diluiz* verdünn* pengenceran развед* разбавл*"};
  static const Vocabulary factors{"df factor faktor multiplier exponent"};
  return words.is_mentioned_in(text) ||
         (factors.is_mentioned_in(text) && !log_base_in(text) && !mentions_word(text, "reduction"));
}

bool names_volume(const std::string& text) {
  static const Vocabulary words{"volume vol plated aliquot объем объём"};
  static const Vocabulary of_others{"sample rinse total cfu colonies count"};
  return words.is_mentioned_in(text) && !of_others.is_mentioned_in(text);
}

bool has_a_power(const std::string& text) {
  return contains(text, "10^") || contains(text, "x10") || contains(text, "*10") || contains(text, "x 10");
}

}  // namespace

ColonyHeading count_heading(const std::string& text) {
  constexpr std::size_t longest_heading = 500;
  if (text.size() > longest_heading) throw std::invalid_argument{"is too long for a heading"};
  ColonyHeading heading{.role = Role::count, .log_base = log_base_in(text), .per = denominator_in(text)};
  if (contains(text, "%") || contains(text, "√") || (heading.log_base && contains(text, "+")))
    throw std::invalid_argument{are_derived};
  NumberReader{text, heading}.read_all();
  if (thousands().is_mentioned_in(text)) heading.scale *= 1e3;
  if (millions().is_mentioned_in(text)) heading.scale *= 1e6;
  return heading;
}

ColonyHeading dilution_heading(const std::string& text) {
  static const Vocabulary exponents{"exponent power step"};
  static const Vocabulary factors{"factor faktor df fold multiplier кратность"};
  ColonyHeading heading{.role = Role::dilution};
  if (factors.is_mentioned_in(text) || contains(text, "1:")) heading.dilution_notation = DilutionNotation::factor;
  if (log_base_in(text) || exponents.is_mentioned_in(text) || contains(text, "10^"))
    heading.dilution_notation = DilutionNotation::exponent;
  return heading;
}

ColonyHeading volume_heading(const std::string& text) {
  ColonyHeading heading{.role = Role::volume};
  for (const auto word : words_in(text))
    heading.volume_unit = heading.volume_unit ? heading.volume_unit : volume_unit(word);
  return heading;
}

std::optional<Side> side_in(const std::string& text, bool is_short) {
  static const Vocabulary before{"before sebelum до"};
  static const Vocabulary after{"after sesudah setelah после"};
  const bool is_before = is_short ? mentions_word(text, "pre") : before.is_mentioned_in(text);
  if (is_before == (is_short ? mentions_word(text, "post") : after.is_mentioned_in(text))) return std::nullopt;
  return is_before ? Side::before : Side::after;
}

// "Before, diluted 1:100" heads counts, and "Dilution before" heads dilutions.
ColonyHeading read_heading(const std::string& text, std::optional<Side> side) {
  static const Vocabulary derived{"sqrt root percent* survival surviving reduction ratio k"};
  auto heading = side ? count_heading(text) : ColonyHeading{};
  if (side && derived.is_mentioned_in(text)) throw std::invalid_argument{are_derived};
  const auto words = words_in(text);
  if (names_dilution(text) && !heading.dilution && heading.scale == 1) {
    heading = dilution_heading(text);
  } else if ((names_volume(text) && !heading.volume) || (!side && words.size() == 1 && volume_unit(words.front()))) {
    heading = volume_heading(text);
  }
  heading.side = side;
  return heading;
}

bool names_a_factor(const std::string& text) { return names_dilution(text) || names_volume(text); }

bool is_a_subheading(const std::string& text) {
  static const Vocabulary units{
      "cfu count counts colon* log lg ln per in ml ul l g cm plate swab brush x e n number of no thousand* million* "
      "dilut* dil df factor volume vol plated кое мл koloni"};
  const auto start = text.find_first_not_of("([ ");
  const bool is_a_factor = start != std::string::npos && (text[start] == '*' || looks_like_a_dilution(text));
  const bool is_a_count = is_digit(text.empty() ? ' ' : text.front()) && !has_a_power(text.substr(0, 3));
  return is_a_factor || (units.covers(text) && !is_a_count && !text.starts_with('<') && !text.starts_with('>') &&
                         text != "no" && !(is_digit(text.front()) && mentions_word(text, "x")));
}

bool would_bear_on_counts(const std::string& text) {
  if (text == "<" || text == ">" || says_uncountable(text) || looks_like_a_dilution(text) || has_a_power(text))
    return true;
  if (words_in(text).empty()) return false;
  try {
    auto without_shares = text;  // "70% ethanol" says nothing of the counts
    std::erase_if(without_shares, [&](char byte) { return byte == '%' && has_a_digit(text); });
    const auto heading = count_heading(without_shares);
    return heading.log_base || heading.scale != 1 || heading.dilution || heading.volume || contains(text, "cfu/") ||
           names_a_factor(text);
  } catch (const std::invalid_argument& /*it has a figure that might*/) {
    return true;
  }
}

}  // namespace sterild::analysis
