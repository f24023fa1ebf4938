#include "daemon/sterilctl/records/listing.hpp"

#include <fmt/ranges.h>

#include <array>

#include "daemon/sterilctl/describe.hpp"
#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"

namespace sterild::cli {
namespace {

// Programs rely on this order. New columns go at the end.
constexpr std::array csv_columns{"id",
                                 "started_at",
                                 "ended_at",
                                 "clock_synchronised",
                                 "program",
                                 "label",
                                 "started_by",
                                 "user",
                                 "outcome",
                                 "reason",
                                 "fault",
                                 "set_ms",
                                 "exposed_ms",
                                 "set_dose_mj_cm2",
                                 "dose_mj_cm2",
                                 "dose_source",
                                 "peak_irradiance_mw_cm2",
                                 "pauses",
                                 "lamp_hours",
                                 "evidence"};

constexpr std::string_view history_format = "{:>6}  {:20}  {:26}  {:15}  {:8}  {:30}  {:10}  {}";

std::string csv_cell(const Json& value) {
  if (!value.is_string()) return value.is_null() ? "" : value.dump();
  auto text = printable(value);
  if (const auto first = text.find_first_not_of(' ');
      first != std::string::npos && std::string_view{"=+-@"}.find(text[first]) != std::string_view::npos)
    text.insert(0, "'");
  std::string cell = "\"";
  for (const char byte : text) cell += byte == '"' ? "\"\"" : std::string{byte};
  return cell + '"';
}

std::string against_rating(double used, const Json& rated, std::string_view unit, int decimals) {
  if (rated.is_null()) return fmt::format("{:.{}f}{}", used, decimals, unit);
  return fmt::format("{:.{}f}{} of {:g}{} ({:.0f} %)", used, decimals, unit, rated.get<double>(), unit,
                     used / rated.get<double>() * 100);
}

}  // namespace

std::string local_time(const Json& utc) { return format_local(parse_start(utc)); }

CycleWords::CycleWords(const Json& cycle)
    : complete{cycle["outcome"] == "completed"},
      started{local_time(cycle["started_at"]) + (cycle["clock_synchronised"] == true ? "" : "?")},
      outcome{complete ? "completed" : fmt::format("NOT FINISHED ({})", printable(cycle["outcome"]))},
      evidence{printable(cycle.value("evidence", Json()))},
      dose{dose_words(cycle)},
      by{printable(cycle["user"].is_null() ? cycle["started_by"] : cycle["user"])},
      program{printable(cycle["program"])},
      label{printable(cycle["label"])} {
  using std::chrono::seconds;
  const auto given = 1ms * cycle["exposed_ms"].get<std::int64_t>();
  exposure = format_clock(std::chrono::floor<seconds>(given));
  if (!cycle["set_ms"].is_null()) {
    const auto set = format_clock(std::chrono::ceil<seconds>(1ms * cycle["set_ms"].get<std::int64_t>()));
    exposure = fmt::format("{} of {}", complete ? set : exposure, set);
  }
}

std::string history_heading() {
  return fmt::format(history_format, "Cycle", "Started", "Outcome", "Exposure", "Evidence", "Dose", "By",
                     "Program and label");
}

std::string history_line(const Json& cycle) {
  const CycleWords words{cycle};
  const auto* between = words.program.empty() || words.label.empty() ? "" : ": ";
  return fmt::format(history_format, cycle["id"].get<std::int64_t>(), words.started, words.outcome, words.exposure,
                     words.evidence, words.dose, words.by, words.program + between + words.label);
}

std::string csv_heading() { return fmt::to_string(fmt::join(csv_columns, ",")); }

std::string csv_line(const Json& cycle) {
  std::vector<std::string> cells;
  cells.reserve(csv_columns.size());
  for (const auto* column : csv_columns) cells.push_back(csv_cell(cycle.value(column, Json())));
  return fmt::to_string(fmt::join(cells, ","));
}

std::vector<std::pair<std::string_view, std::string>> lamp_facts(const Json& lamp) {
  std::vector<std::pair<std::string_view, std::string>> facts{
      {"Lamp hours", against_rating(lamp["hours"], lamp["rated_hours"], " h", 2)},
      {"Lamp starts", against_rating(lamp["starts"], lamp["rated_starts"], "", 0)},
      {"Relay operations", against_rating(lamp["relay_operations"], lamp["rated_relay_operations"], "", 0)}};
  if (!lamp["fitted_at"].is_null()) facts.emplace_back("Lamp fitted", local_time(lamp["fitted_at"]));
  for (const auto& warning : lamp["warnings"]) facts.emplace_back("Warning", printable(warning["message"]));
  return facts;
}

std::string lamp_table(const Json& lamp) {
  std::vector<std::string> lines;
  for (const auto& [name, value] : lamp_facts(lamp)) lines.push_back(fmt::format("{:18}{}", name, value));
  return fmt::to_string(fmt::join(lines, "\n"));
}

}  // namespace sterild::cli
