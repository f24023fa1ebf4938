#include "daemon/reports/listing.hpp"

#include <fmt/core.h>

#include "daemon/reports/wording.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"

namespace sterild::reports {
namespace {

constexpr std::string_view history_format = "{:>6}  {:20}  {:26}  {:15}  {:8}  {:36}  {:10}  {}";
constexpr std::string_view event_format = "{:>6}  {:19}  {:16}  {:10}  {}";

std::string against_rating(const Phrases& say, const std::string& used, const std::string& rated, double share) {
  return fmt::format("{} ({:.0f} %)", say("page.of", used, rated), share * 100);
}

std::string against_rating(const Phrases& say, std::int64_t used, std::optional<std::int64_t> rated) {
  if (!rated) return std::to_string(used);
  const auto most = static_cast<double>(*rated);
  return against_rating(say, std::to_string(used), fmt::format("{:g}", most), static_cast<double>(used) / most);
}

}  // namespace

CycleWords::CycleWords(const protocol::CycleRecord& cycle, const Phrases& say)
    : started{format_local(cycle.started_at) + (cycle.clock_synchronised ? "" : "?")},
      outcome{word_of(say, "outcomes", printable(cycle.outcome))},
      exposure{format_clock(std::chrono::floor<std::chrono::seconds>(cycle.exposed))},
      evidence{word_of(say, "evidences", printable(cycle.evidence))},
      dose{dose_words(cycle.dose, say)},
      by{printable(cycle.user.value_or(cycle.started_by))},
      program{printable(cycle.program)},
      label{printable(cycle.label)} {
  if (!cycle.is_complete()) outcome = say("report.not_finished", outcome);
  if (cycle.is_trial == true) program = say("page.trial") + (program.empty() ? "" : ", " + program);
  if (cycle.set && !cycle.dose.has_outrun(*cycle.set, cycle.exposed))
    exposure = tally_words({cycle.exposed, *cycle.set, cycle.is_complete()}, say);
}

std::string table_heading(const protocol::CycleRecord& /*any*/) {
  return fmt::format(history_format, "Cycle", "Started", "Outcome", "Exposure", "Evidence", "Dose", "By",
                     "Program and label");
}

std::string table_line(const protocol::CycleRecord& cycle) {
  const CycleWords words{cycle, Phrases{}};
  const auto* between = words.program.empty() || words.label.empty() ? "" : ": ";
  return fmt::format(history_format, cycle.id, words.started, words.outcome, words.exposure, words.evidence, words.dose,
                     words.by, words.program + between + words.label);
}

std::string table_heading(const protocol::EventRecord& /*any*/) {
  return fmt::format(event_format, "Event", "When", "What", "By", "Detail");
}

std::string table_line(const protocol::EventRecord& event) {
  return fmt::format(event_format, event.id, format_local(event.at), printable(event.kind),
                     printable(event.user ? event.user : event.means), printable(event.detail));
}

Facts lamp_facts(const protocol::Lamp& lamp, const Phrases& say) {
  const auto hours = lamp.hours ? against_rating(say, say("report.hours", fmt::format("{:.2f}", *lamp.hours)),
                                                 say("report.hours", fmt::format("{:g}", lamp.rated_hours)),
                                                 *lamp.hours / lamp.rated_hours)
                                : say("report.not_known");
  Facts facts{{say("page.lampHours"), hours},
              {say("page.lampStarts"), against_rating(say, lamp.starts, lamp.rated_starts)},
              {say("page.relayOperations"), against_rating(say, lamp.relay_operations, lamp.rated_relay_operations)}};
  if (lamp.fitted_at) facts.emplace_back(say("page.fitted"), format_local(*lamp.fitted_at));
  for (const auto& warning : lamp.warnings) facts.emplace_back(say("report.warning"), warning_words(warning, say));
  return facts;
}

std::string lamp_table(const protocol::Lamp& lamp) {
  std::vector<std::string> lines;
  for (const auto& [name, value] : lamp_facts(lamp, Phrases{})) lines.push_back(fmt::format("{:18}{}", name, value));
  return joined_lines(lines);
}

}  // namespace sterild::reports
