#include "daemon/reports/listing.hpp"

#include <fmt/core.h>

#include "daemon/reports/wording.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"

namespace sterild::reports {
namespace {

constexpr std::string_view history_format = "{:>6}  {:20}  {:26}  {:15}  {:8}  {:36}  {:10}  {}";
constexpr std::string_view event_format = "{:>6}  {:19}  {:16}  {:10}  {}";

std::string against_rating(double used, std::optional<double> rated, std::string_view unit, int decimals) {
  if (!rated) return fmt::format("{:.{}f}{}", used, decimals, unit);
  return fmt::format("{:.{}f}{} of {:g}{} ({:.0f} %)", used, decimals, unit, *rated, unit, used / *rated * 100);
}

std::string against_rating(std::int64_t used, std::optional<std::int64_t> rated) {
  return against_rating(static_cast<double>(used), rated, "", 0);
}

}  // namespace

CycleWords::CycleWords(const protocol::CycleRecord& cycle)
    : started{format_local(cycle.started_at) + (cycle.clock_synchronised ? "" : "?")},
      outcome{cycle.is_complete() ? "completed" : fmt::format("NOT FINISHED ({})", printable(cycle.outcome))},
      exposure{format_clock(std::chrono::floor<std::chrono::seconds>(cycle.exposed))},
      evidence{printable(cycle.evidence)},
      dose{dose_words(cycle.dose)},
      by{printable(cycle.user.value_or(cycle.started_by))},
      program{printable(cycle.program)},
      label{printable(cycle.label)} {
  if (!cycle.set) return;
  const auto set = format_clock(std::chrono::ceil<std::chrono::seconds>(*cycle.set));
  exposure = fmt::format("{} of {}", cycle.is_complete() ? set : exposure, set);
}

std::string table_heading(const protocol::CycleRecord& /*any*/) {
  return fmt::format(history_format, "Cycle", "Started", "Outcome", "Exposure", "Evidence", "Dose", "By",
                     "Program and label");
}

std::string table_line(const protocol::CycleRecord& cycle) {
  const CycleWords words{cycle};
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

std::vector<std::pair<std::string_view, std::string>> lamp_facts(const protocol::Lamp& lamp) {
  std::vector<std::pair<std::string_view, std::string>> facts{
      {"Lamp hours", lamp.hours ? against_rating(*lamp.hours, lamp.rated_hours, " h", 2) : "not known"},
      {"Lamp starts", against_rating(lamp.starts, lamp.rated_starts)},
      {"Relay operations", against_rating(lamp.relay_operations, lamp.rated_relay_operations)}};
  if (lamp.fitted_at) facts.emplace_back("Lamp fitted", format_local(*lamp.fitted_at));
  for (const auto& warning : lamp.warnings) facts.emplace_back("Warning", printable(warning.message));
  return facts;
}

std::string lamp_table(const protocol::Lamp& lamp) {
  std::vector<std::string> lines;
  for (const auto& [name, value] : lamp_facts(lamp)) lines.push_back(fmt::format("{:18}{}", name, value));
  return joined_lines(lines);
}

}  // namespace sterild::reports
