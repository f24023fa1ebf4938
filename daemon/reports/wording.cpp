#include "daemon/reports/wording.hpp"

#include <fmt/ranges.h>

#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::reports {

std::string printable(std::string_view text) { return text::escaped(text); }

std::string joined_lines(const std::vector<std::string>& lines) { return fmt::to_string(fmt::join(lines, "\n")); }

std::string word_of(const Phrases& say, std::string_view group, const std::string& code) {
  return say.language() == Language::en ? code : say.find(group, code).value_or(code);
}

std::string tally_words(const protocol::Tally& tally, const Phrases& say) {
  return say("page.of", format_clock(tally.given), format_clock(tally.set));
}

std::string dose_words(const protocol::Dosage& dose, const Phrases& say) {
  if (!dose.source) return "";
  const auto given = (dose.is_bound == true ? say("page.atLeast") + " " : "") +
                     format_given_dose_number(dose.given.value_or(Dose{}), dose.set);
  return fmt::format("{} {} {}", dose.set ? say("page.of", given, format_set_dose_number(*dose.set)) : given,
                     say("page.doseUnit"), word_of(say, "sources", printable(dose.source)));
}

std::string time_words(WallTime time, std::optional<bool> clock_synchronised) {
  return format_local(time) + (clock_synchronised == false ? "?" : "");
}

std::string warning_words(const protocol::Warning& warning, const Phrases& say) {
  const auto phrase = say.language() == Language::en ? std::nullopt : say.find("warnings", warning.code);
  return phrase.value_or(printable(warning.message));
}

std::string evidence_words(const std::optional<Word<cycle::Evidence>>& evidence, const Phrases& say) {
  return say.find("report.evidence", printable(evidence)).value_or(printable(evidence));
}

}  // namespace sterild::reports
