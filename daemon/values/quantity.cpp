#include "daemon/values/quantity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <stdexcept>

#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

using Sizes = std::map<std::string, double>;

// Returns thousandths of the unit whose size is 1. The units are in lower case; a prefix keeps its case, since M is not
// m.
double parse_amount(std::string_view text, const Sizes& units, std::string_view example) {
  const auto fail = [&](std::string_view why) {
    return std::invalid_argument{fmt::format("{} {}; write it like {}", text::quote(text), why, example)};
  };
  if (text.find(',') != std::string_view::npos) throw fail("has a comma, which is ambiguous");

  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, std::chars_format::fixed);
  if (error != std::errc{} || !(number > 0 && number < 1e9)) throw fail("is not an amount above zero");

  auto unit = text::decode(text.substr(static_cast<std::size_t>(end - text.data()))).value_or(U"?");
  std::erase_if(unit, [](char32_t character) { return character == U' ' || character == U'^'; });
  if (unit.empty()) throw fail("needs a unit");
  if (unit.back() == U'²') unit.back() = U'2';

  const Sizes prefixes{{"k", 1e6}, {"", 1000}, {"c", 10}, {"m", 1}, {"n", 1e-6}, {"u", 1e-3}, {"µ", 1e-3}, {"μ", 1e-3}};
  const auto written = text::encode(unit);
  for (const auto& [prefix, size] : prefixes) {
    for (const auto& [name, share] : units) {
      if (written.starts_with(prefix) && text::ascii_lower(written.substr(prefix.size())) == name)
        return number * size * share;
    }
  }
  throw fail("has an unknown unit");
}

}  // namespace

Dose parse_dose(std::string_view text) { return {parse_amount(text, {{"j/cm2", 1}, {"j/m2", 1e-4}}, "40mJ/cm2")}; }

Irradiance parse_irradiance(std::string_view text) {
  return {parse_amount(text, {{"w/cm2", 1}, {"w/m2", 1e-4}}, "1.2mW/cm2")};
}

Duration parse_pitch(std::string_view text) {
  const double hertz = parse_amount(text, {{"hz", 1}}, "2.7kHz") / 1000;
  if (hertz < 100 || hertz > 10'000)
    throw std::invalid_argument{text::quote(text) + " is hard to hear; give 100Hz to 10kHz"};
  return std::chrono::round<Duration>(std::chrono::duration<double>{1 / hertz});
}

double parse_millivolts(std::string_view text) { return parse_amount(text, {{"v", 1}}, "0.806mV"); }

double parse_milliwatts(std::string_view text) { return parse_amount(text, {{"w", 1}}, "1.2W"); }

double parse_centimetres(std::string_view text) { return parse_amount(text, {{"m", 0.1}}, "15cm or 254nm"); }

double parse_uncertainty_percent(std::string_view text) {
  double percent = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), percent, std::chars_format::fixed);
  const std::string_view unit{end, text.data() + text.size()};
  if (error != std::errc{} || (unit != "%" && unit != " %") || !(percent >= 0 && percent <= 50))
    throw std::invalid_argument{text::quote(text) + " is not from 0% to 50%; write it with its sign, like 10%"};
  return percent;
}

Dose rounded_down(Dose dose) {
  double steps = 1;
  while (dose.mj_per_cm2 * steps < 100 && steps < 1000) steps *= 10;
  return {std::floor(dose.mj_per_cm2 * steps + 1e-9) / steps};
}

std::string format_dose_number(Dose dose) { return fmt::format("{}", rounded_down(dose).mj_per_cm2); }

std::string format_set_dose_number(Dose dose) { return fmt::format("{:.10g}", dose.mj_per_cm2); }

Dose dose_on_show(Dose given, std::optional<Dose> set) {
  return set && given >= *set ? std::max(rounded_down(given), *set) : rounded_down(given);
}

std::string format_given_dose_number(Dose given, std::optional<Dose> set) {
  return format_set_dose_number(dose_on_show(given, set));
}

std::string format_irradiance(Irradiance irradiance) {
  return fmt::format("{:.{}g} mW/cm²", irradiance.mw_per_cm2, irradiance.mw_per_cm2 < 999 ? 3 : 6);
}

}  // namespace sterild
