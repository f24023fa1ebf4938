#include "daemon/reports/listing.hpp"

#include <fmt/core.h>

#include "daemon/reports/wording.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"

namespace sterild::reports {
namespace {

// Programs rely on this order. New columns go at the end.
void csv_columns(const protocol::CycleRecord& cycle, const auto& column) {
  column("id", cycle.id);
  column("started_at", cycle.started_at);
  column("ended_at", cycle.ended_at);
  column("clock_synchronised", cycle.clock_synchronised);
  column("program", cycle.program);
  column("label", cycle.label);
  column("started_by", cycle.started_by);
  column("user", cycle.user);
  column("outcome", cycle.outcome);
  column("reason", cycle.reason);
  column("fault", cycle.fault);
  column("set_ms", cycle.set);
  column("exposed_ms", cycle.exposed);
  column("set_dose_mj_cm2", cycle.dose.set);
  column("dose_mj_cm2", cycle.dose.given);
  column("dose_source", cycle.dose.source);
  column("peak_irradiance_mw_cm2", cycle.peak_irradiance);
  column("pauses", cycle.pauses);
  column("lamp_hours", cycle.lamp_hours);
  column("evidence", cycle.evidence);
}

constexpr std::string_view history_format = "{:>6}  {:20}  {:26}  {:15}  {:8}  {:30}  {:10}  {}";

// Numbers and times are written as they are in the JSON.
std::string csv_cell(const json::Value& value) {
  if (!value.text()) return value.is_null() ? "" : value.line();
  auto text = printable(value.text());
  if (const auto first = text.find_first_not_of(' ');
      first != std::string::npos && std::string_view{"=+-@"}.find(text[first]) != std::string_view::npos)
    text.insert(0, "'");
  std::string cell = "\"";
  for (const char byte : text) cell += byte == '"' ? "\"\"" : std::string{byte};
  return cell + '"';
}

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

std::string history_heading() {
  return fmt::format(history_format, "Cycle", "Started", "Outcome", "Exposure", "Evidence", "Dose", "By",
                     "Program and label");
}

std::string history_line(const protocol::CycleRecord& cycle) {
  const CycleWords words{cycle};
  const auto* between = words.program.empty() || words.label.empty() ? "" : ": ";
  return fmt::format(history_format, cycle.id, words.started, words.outcome, words.exposure, words.evidence, words.dose,
                     words.by, words.program + between + words.label);
}

std::string csv_heading(bool with_bom) {
  std::string line;
  csv_columns({}, [&](const char* name, const auto& /*value*/) { line.append(",").append(name); });
  return (with_bom ? "\xEF\xBB\xBF" : "") + line.substr(1);
}

std::string csv_line(const protocol::CycleRecord& cycle) {
  std::string line;
  csv_columns(cycle,
              [&](const char* /*name*/, const auto& value) { line.append(",").append(csv_cell(json::write(value))); });
  return line.substr(1);
}

std::vector<std::pair<std::string_view, std::string>> lamp_facts(const protocol::Lamp& lamp) {
  std::vector<std::pair<std::string_view, std::string>> facts{
      {"Lamp hours", against_rating(lamp.hours, lamp.rated_hours, " h", 2)},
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
