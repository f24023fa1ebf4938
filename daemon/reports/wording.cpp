#include "daemon/reports/wording.hpp"

#include <fmt/ranges.h>

#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::reports {

std::string printable(std::string_view text) { return text::escaped(text); }

std::string joined_lines(const std::vector<std::string>& lines) { return fmt::to_string(fmt::join(lines, "\n")); }

std::string dose_words(const protocol::Dosage& dose) {
  if (!dose.source) return "";
  return fmt::format("{}{}{} mJ/cm² {}", dose.is_bound == true ? "at least " : "",
                     format_dose_number(dose.given.value_or(Dose{})),
                     dose.set ? " of " + format_dose_number(*dose.set) : "", printable(dose.source));
}

std::string evidence_words(const std::optional<Word<cycle::Evidence>>& evidence) {
  if (evidence == cycle::Evidence::light) return "light: the lamp was seen to shine for all of the exposure";
  if (evidence == cycle::Evidence::relay) return "relay: light was not seen for all of the exposure";
  return printable(evidence);
}

}  // namespace sterild::reports
