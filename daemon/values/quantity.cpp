#include "daemon/values/quantity.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <map>
#include <stdexcept>

#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

// Returns thousandths of `base` per square centimetre. The prefix keeps its case, since M is not m.
double parse_per_area(std::string_view text, char base, std::string_view example) {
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

  const std::map<std::string, double> prefixes{{"", 1000}, {"m", 1}, {"u", 1e-3}, {"µ", 1e-3}, {"μ", 1e-3}};
  const std::map<std::string, double> areas{{"/cm2", 1}, {"/m2", 1e-4}};
  const auto written = text::encode(unit);
  for (const auto& [prefix, size] : prefixes) {
    for (const auto& [area, share] : areas) {
      if (written.starts_with(prefix) && text::ascii_lower(written.substr(prefix.size())) == base + area)
        return number * size * share;
    }
  }
  throw fail("has an unknown unit");
}

}  // namespace

Dose parse_dose(std::string_view text) { return {parse_per_area(text, 'j', "40mJ/cm2")}; }

Irradiance parse_irradiance(std::string_view text) { return {parse_per_area(text, 'w', "1.2mW/cm2")}; }

std::string format_dose_number(Dose dose) {
  double steps = 1;
  while (dose.mj_per_cm2 * steps < 100 && steps < 1000) steps *= 10;
  return fmt::format("{}", std::floor(dose.mj_per_cm2 * steps + 1e-9) / steps);
}

}  // namespace sterild
