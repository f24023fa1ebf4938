#include "daemon/sterilctl/describe.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::cli {
namespace {

using std::chrono::milliseconds;
using std::chrono::seconds;

milliseconds time_of(const Json& count) { return milliseconds{count.get<milliseconds::rep>()}; }

std::string clock_up(const Json& count) { return format_clock(std::chrono::ceil<seconds>(time_of(count))); }

bool is_unfinished(const Json& status) { return !status["outcome"].is_null() && status["outcome"] != "completed"; }

// Only a completed cycle is credited with all of its time.
milliseconds credited(const Json& status) {
  const auto set = time_of(status["set_ms"]);
  return status["outcome"] == "completed" ? set : std::min(time_of(status["exposed_ms"]), set - 1ms);
}

std::string exposure(const Json& status) {
  if (!status["set_dose_mj_cm2"].is_null() && !status["dose_source"].is_null()) return dose_words(status);
  const auto given = status["outcome"] == "completed" ? clock_up(status["set_ms"])
                                                      : format_clock(std::chrono::floor<seconds>(credited(status)));
  return fmt::format("{} of {}", given, clock_up(status["set_ms"]));
}

std::string ending(const Json& status) {
  if (!is_unfinished(status)) return "completed, " + exposure(status);
  const auto by =
      status["reason"].is_null() || status["reason"] == "user" ? "" : " by the " + printable(status["reason"]);
  return fmt::format("NOT FINISHED ({}{}), {}", printable(status["outcome"]), by, exposure(status));
}

std::string situation(const Json& status) {
  auto state = printable(status["state"]);
  if (state == "starting" && status["lights_in_ms"] > 0)
    return fmt::format("starting: the lamp lights in {}", clock_up(status["lights_in_ms"]));
  // Until some light has fallen, there is nothing to forecast a dose's time from.
  if (state == "running" && !status["set_dose_mj_cm2"].is_null() && status["dose_mj_cm2"] == 0)
    return "running: UV-C ON, " + exposure(status);
  if (state == "running") return fmt::format("running: UV-C ON, {} left", clock_up(status["remaining_ms"]));
  if (state == "paused")
    return fmt::format("paused by the {}: {} left", printable(status["reason"]), clock_up(status["remaining_ms"]));
  if (state == "fault") return "FAULT: " + printable(status["fault"]["message"]);
  if (state == "done") return "done: " + ending(status);
  return status["outcome"].is_null() ? state : fmt::format("{}: last cycle {}", state, ending(status));
}

}  // namespace

std::string printable(const Json& text) { return text.is_null() ? "" : text::escaped(text.get<std::string>()); }

std::string dose_words(const Json& cycle) {
  if (cycle["dose_source"].is_null()) return "";
  const auto of_set = cycle["set_dose_mj_cm2"].is_null() ? "" : " of " + format_dose_number({cycle["set_dose_mj_cm2"]});
  return fmt::format("{}{} mJ/cm² {}", format_dose_number({cycle["dose_mj_cm2"]}), of_set,
                     printable(cycle["dose_source"]));
}

std::string evidence_words(const Json& cycle) {
  const auto evidence = printable(cycle.value("evidence", Json()));
  if (evidence == "light") return "light: the lamp was seen to shine for all of the exposure";
  return evidence == "relay" ? "relay: light was not seen for all of the exposure" : evidence;
}

std::string status_line(const Json& status) {
  const bool glows = status["lamp"] == true && status["state"] != "running";
  return fmt::format(
      "{}{}{}{}{}", situation(status), glows ? "; UV MAY BE ON" : "", status["door"] == "open" ? "; door open" : "",
      status["stopping"] == true ? "; the daemon is stopping" : "", status["simulated"] == true ? " [simulated]" : "");
}

std::string status_table(const Json& status) {
  std::vector<std::string> rows;
  const auto row = [&](std::string_view name, const std::string& value) {
    rows.push_back(fmt::format("{:10}{}", name, value));
  };

  row("State", printable(status["state"]) + (status["simulated"] == true ? " [simulated]" : ""));
  if (const auto& fault = status["fault"]; !fault.is_null()) {
    row("FAULT", printable(fault["message"]));
    row("", fault["cause_remains"] == true ? "mend that, then run `sterilctl ack`"
                                           : "the cause is gone; run `sterilctl ack`");
  }
  const auto* lit = status["state"] == "running" ? "ON" : "MAY BE ON";
  row("Lamp", status["lamp"] == true ? lit : "off");
  row("Door", printable(status["door"]));
  if (!status["cycle"].is_null()) {
    if (!status["program"].is_null()) row("Program", printable(status["program"]));
    if (!status["label"].is_null()) row("Label", printable(status["label"]));
    row("Cycle", status["outcome"].is_null()
                     ? fmt::format("{}, {} left", exposure(status), clock_up(status["remaining_ms"]))
                     : ending(status));
    if (const auto evidence = evidence_words(status); !evidence.empty()) row("Evidence", evidence);
  }
  if (!status["dose_source"].is_null() && status["set_dose_mj_cm2"].is_null()) row("Dose", dose_words(status));
  if (status["state"] == "starting") row("Lights in", clock_up(status["lights_in_ms"]));
  if (status["state"] == "paused")
    row("Paused",
        fmt::format("by the {}; expires in {}", printable(status["reason"]), clock_up(status["expires_in_ms"])));
  for (const auto& display : status["displays"]) {
    row("Display", fmt::format("{} ({}): {}", printable(display["name"]), printable(display["model"]),
                               printable(display.value("problem", "ok"))));
  }
  for (const auto& warning : status["warnings"]) row("Warning", printable(warning["message"]));
  return fmt::to_string(fmt::join(rows, "\n"));
}

std::string progress_line(const Json& status, int columns) {
  const auto width = std::clamp(columns - 66, 8, 40);
  const auto set = time_of(status["set_ms"]);
  const auto filled = static_cast<std::size_t>(credited(status) * width / set);
  const auto line = fmt::format("[{:-<{}}] {:3}% {}", std::string(filled, '#'), width, credited(status) * 100 / set,
                                status_line(status));
  return text::encode(text::decode(line).value().substr(0, static_cast<std::size_t>(columns)));
}

std::string programs_table(const Json& result) {
  std::vector<std::string> rows;
  std::size_t width = 0;
  for (const auto& program : result["programs"])
    width = std::max(width, text::decode(printable(program["name"]))->size());
  for (const auto& program : result["programs"]) {
    rows.push_back(fmt::format("{:{}}  {}{}", printable(program["name"]), width,
                               program.contains("dose_mj_cm2") ? format_dose({program["dose_mj_cm2"]})
                                                               : format_duration(time_of(program["duration_ms"])),
                               program["default"] == true ? "  (default)" : ""));
  }
  return fmt::to_string(fmt::join(rows, "\n"));
}

std::string pin_record(const Json& result) {
  std::vector<std::string> rows;
  for (const auto* name : {"relay", "buzzer"}) {
    const auto& output = result[name];
    if (output.is_null()) continue;
    rows.push_back(fmt::format("{}: {}; starts: {}; on for {:.6f} s", name, output["on"] == true ? "ON" : "off",
                               output["starts"].get<unsigned>(), output["on_us"].get<double>() / 1e6));
  }
  for (const auto& display : result["displays"]) {
    rows.push_back(fmt::format("display {}: {} violations", printable(display["name"]),
                               display["violations"].get<std::uint64_t>()));
    for (const auto& violation : display["first_violations"]) rows.push_back("  " + printable(violation));
  }
  return fmt::to_string(fmt::join(rows, "\n"));
}

}  // namespace sterild::cli
