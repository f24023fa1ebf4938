#include "daemon/sterilctl/describe.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::cli {
namespace {

using cycle::Phase;
using protocol::Milliseconds;
using reports::dose_words;
using reports::evidence_words;
using std::chrono::seconds;

std::string clock_up(std::optional<Milliseconds> time) {
  return format_clock(std::chrono::ceil<seconds>(time.value_or(0ms)));
}

// The next functions take a status, or its `unfinished`.

bool is_complete(const auto& cycle) { return cycle.outcome == cycle::Outcome::completed; }

std::string exposure(const auto& status) {
  const auto asked = protocol::time_asked(status.set, status.dose, status.min_duration);
  auto time = reports::tally_words({status.exposed, asked.value_or(status.set), is_complete(status)});
  if (!status.dose.set || !status.dose.source) return time;
  return dose_words(status.dose) + (asked && !status.dose.has_outrun(*asked, status.exposed) ? ", and " + time : "");
}

std::string cause_of(const auto& status) { return cycle::because_of(printable(status.reason), status.guard); }

std::string ending(const auto& status) {
  if (is_complete(status)) return "completed, " + exposure(status);
  const auto by = !status.reason || status.reason == cycle::Reason::user ? "" : cause_of(status);
  return fmt::format("NOT FINISHED ({}{}), {}", printable(status.outcome), by, exposure(status));
}

// Whether the load is still owed a cycle other than the one that the status describes.
bool is_owed_another(const protocol::Status& status) {
  const auto& owed = status.unfinished;
  return owed && (printable(owed->outcome) != printable(status.outcome) || owed->set != status.set ||
                  owed->dose.set != status.dose.set);
}

std::string situation(const protocol::Status& status) {
  const auto& state = status.state;
  if (status.glance && status.glance->headline == "uv_not_yet_off" && !status.fault) return "UV NOT YET OFF";
  if (state == Phase::starting && status.lights_in > 0ms)
    return fmt::format("starting: {}the lamp lights in {}", status.about_to_light ? "STAND CLEAR, " : "",
                       clock_up(status.lights_in));
  // Until some light has fallen, there is nothing to forecast a dose's time from.
  if (state == Phase::running && status.dose.set && status.dose.given == Dose{} && status.set != status.min_duration)
    return "running: UV-C ON, " + exposure(status);
  if (state == Phase::running) return fmt::format("running: UV-C ON, {} left", clock_up(status.remaining));
  if (state == Phase::paused) return fmt::format("paused{}: {} left", cause_of(status), clock_up(status.remaining));
  if (status.fault) return "FAULT: " + printable(status.fault->message);
  if (status.outcome && is_owed_another(status))
    return fmt::format("{}: the load is still {}; last cycle {}", printable(state), ending(*status.unfinished),
                       ending(status));
  if (status.glance && status.glance->headline == "missed") return printable(state) + ": a scheduled run was MISSED";
  if (state == Phase::done) return "done: " + ending(status);
  return status.outcome ? fmt::format("{}: last cycle {}", printable(state), ending(status)) : printable(state);
}

std::string row_of(std::string_view name, const std::string& value) { return fmt::format("{:10}{}", name, value); }

// The page's phrases are used, since they are the fullest.
std::string glance_words(const protocol::Glance& glance) {
  const auto headline = Phrases{}.find("page.headlines", glance.headline).value_or(printable(glance.headline));
  return fmt::format("{} ({})", headline, printable(glance.tone));
}

std::vector<std::string> cycle_rows(const protocol::Status& status) {
  std::vector<std::string> rows;
  if (status.program) rows.push_back(row_of("Program", printable(status.program)));
  if (status.label) rows.push_back(row_of("Label", printable(status.label)));
  if (status.operator_name) rows.push_back(row_of("Operator", printable(status.operator_name)));
  rows.push_back(row_of("Cycle", status.outcome
                                     ? ending(status)
                                     : fmt::format("{}, {} left", exposure(status), clock_up(status.remaining))));
  if (is_owed_another(status)) rows.push_back(row_of("Load", "still " + ending(*status.unfinished)));
  if (status.evidence) rows.push_back(row_of("Evidence", evidence_words(status.evidence)));
  if (status.record_id) rows.push_back(row_of("Record", std::to_string(*status.record_id)));
  if (status.dose.source && !status.dose.set) rows.push_back(row_of("Dose", dose_words(status.dose)));
  if (status.state == Phase::starting) rows.push_back(row_of("Lights in", clock_up(status.lights_in)));
  if (status.state == Phase::paused)
    rows.push_back(
        row_of("Paused", fmt::format("{}; expires in {}", cause_of(status).substr(1), clock_up(status.expires_in))));
  return rows;
}

std::string next_words(const protocol::Next& next) {
  const auto* between = next.label && next.operator_name ? ", " : "";
  return fmt::format("{}{}{}{}", printable(next.label), between,
                     next.operator_name ? "operator " + printable(next.operator_name) : "",
                     next.expires_in ? "; expires in " + clock_up(next.expires_in) : "");
}

}  // namespace

std::string next_line(const protocol::Status& status) {
  return status.next ? "next cycle: " + next_words(*status.next) : "the next cycle has no label or operator";
}

std::string guard_words(const protocol::Guard& guard) {
  if (guard.safe) return "safe";
  return guard.safe_in ? "safe in " + clock_up(guard.safe_in) : "NOT SAFE";
}

std::string status_line(const protocol::Status& status) {
  const bool glows = status.lamp && status.state != Phase::running;
  std::string guards;
  for (const auto& guard : status.guards)
    guards += guard.safe ? "" : fmt::format("; {} {}", printable(guard.name), guard_words(guard));
  return fmt::format("{}{}{}{}{}{}{}", situation(status), glows ? "; UV MAY BE ON" : "",
                     status.armed_for ? "; armed for " + clock_up(status.armed_for) : "",
                     status.door == cycle::Door::open ? "; door open" : "", guards,
                     status.stopping ? "; the daemon is stopping" : "", status.simulated ? " [simulated]" : "");
}

std::string status_table(const protocol::Status& status) {
  std::vector rows{row_of("State", printable(status.state) + (status.simulated ? " [simulated]" : ""))};
  if (status.glance) rows.push_back(row_of("On show", glance_words(*status.glance)));
  if (const auto& fault = status.fault) {
    rows.push_back(row_of("FAULT", printable(fault->message)));
    rows.push_back(row_of(
        "", fault->cause_remains ? "mend that, then run `sterilctl ack`" : "check that, then run `sterilctl ack`"));
  }
  const auto* lit = status.state == Phase::running ? "ON" : "MAY BE ON";
  rows.push_back(row_of("Lamp", status.lamp ? lit : "off"));
  rows.push_back(
      row_of("Door", printable(status.door) + (status.door_must_open ? "; open it before the next cycle" : "")));
  for (const auto& guard : status.guards)
    rows.push_back(row_of("Guard", fmt::format("{}: {}", printable(guard.name), guard_words(guard))));
  if (status.armed_for)
    rows.push_back(row_of("Armed", "for one remote start or resume, within " + clock_up(status.armed_for)));
  if (status.cycle) rows.push_back(joined_lines(cycle_rows(status)));
  if (const auto& missed = status.missed) {
    rows.push_back(
        row_of("MISSED", fmt::format("the run at {} of {}", format_local(missed->at), printable(missed->message))));
    rows.push_back(row_of("", "its load has not been treated; `sterilctl ack` clears this"));
  }
  if (status.next) rows.push_back(row_of("Next", next_words(*status.next)));
  for (const auto& display : status.displays) {
    rows.push_back(row_of("Display", fmt::format("{} ({}): {}", printable(display.name), printable(display.model),
                                                 printable(display.problem.value_or("ok")))));
  }
  for (const auto& warning : status.warnings) rows.push_back(row_of("Warning", printable(warning.message)));
  return joined_lines(rows);
}

std::string progress_line(const protocol::Status& status, int columns) {
  const auto width = std::clamp(columns - 66, 8, 40);
  const auto progress = std::clamp(status.glance.value_or(protocol::Glance{}).progress.value_or(0), 0.0, 1.0);
  const auto share_of = [&](int whole) { return static_cast<int>(progress * whole); };
  const auto line = fmt::format("[{:-<{}}] {:3}% {}", std::string(static_cast<std::size_t>(share_of(width)), '#'),
                                width, share_of(100), status_line(status));
  return text::encode(text::decode(line).value().substr(0, static_cast<std::size_t>(columns)));
}

std::string info_table(const protocol::Info& info) {
  return joined_lines({row_of("Name", printable(info.name)), row_of("Id", printable(info.id)),
                       row_of("Version", printable(info.version))});
}

std::string programs_table(const protocol::Programs& list) {
  std::size_t width = 0;
  for (const auto& program : list.programs) width = std::max(width, text::decode(printable(program.name))->size());
  std::vector<std::string> rows;
  for (const auto& [name, duration, dose, is_default, max_duration, min_duration, min_dose] : list.programs) {
    const auto time = duration ? format_duration(*duration) : "";
    const auto limit = (min_dose ? ", and at least " + format_set_dose(*min_dose) : "") +
                       (min_duration ? ", for at least " + format_duration(*min_duration) : "") +
                       (max_duration ? ", within " + format_duration(*max_duration) : "");
    rows.push_back(fmt::format("{:{}}  {}{}", printable(name), width, (dose ? format_set_dose(*dose) : time) + limit,
                               is_default ? "  (default)" : ""));
  }
  return joined_lines(rows);
}

std::string meter_line(const protocol::sim::Meter& meter) {
  return fmt::format("the simulated meter reads {} mJ/cm², and {} at most; the place gets {} % of the light",
                     format_dose_number(meter.dose), format_irradiance(meter.highest), meter.percent);
}

std::string pins_table(const protocol::sim::Pins& pins) {
  const auto line_of = [](std::string_view name, const protocol::sim::Activity& output) {
    return fmt::format("{}: {}; starts: {}; on for {:.6f} s", name, output.on ? "ON" : "off", output.starts,
                       static_cast<double>(output.on_us) / 1e6);
  };
  std::vector rows{line_of("relay", pins.relay)};
  if (pins.buzzer) rows.push_back(line_of("buzzer", *pins.buzzer));
  for (const auto& output : pins.outputs) rows.push_back(line_of(printable(output.key), output));
  for (const auto& [display, count, first] : pins.displays) {
    rows.push_back(fmt::format("display {}: {} violations", printable(display), count));
    for (const auto& violation : first) rows.push_back("  " + printable(violation));
  }
  return joined_lines(rows);
}

}  // namespace sterild::cli
