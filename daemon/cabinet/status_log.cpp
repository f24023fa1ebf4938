#include "daemon/cabinet/status_log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "daemon/cabinet/explain.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild {
namespace {

void log_request(Log& log, const CycleStatus& cycle) {
  const auto& starter = cycle.tag.started_by;
  log.info(fmt::format("cycle {} asked for: {}{}{}{}", cycle.number,
                       cycle.set_dose ? format_set_dose(*cycle.set_dose) : format_duration(cycle.set),
                       cycle.tag.program ? ", program " + text::quote(*cycle.tag.program) : "",
                       cycle.tag.label ? ", label " + text::quote(*cycle.tag.label) : "",
                       starter.name ? fmt::format(", by {} for {}", starter.means, text::quote(*starter.name)) : ""));
}

void log_cycle(Log& log, const Status& before, const Status& after) {
  if (!after.cycle) return;
  const auto& cycle = *after.cycle;
  const auto by = cycle.reason ? cycle::because_of(name_of(*cycle.reason), cycle.guard) : "";
  const auto exposure = [&] {
    if (cycle.set_dose)
      return fmt::format("{}{} of {} in {}", cycle.dose_is_bound ? "at least " : "",
                         format_given_dose_number(cycle.dose, cycle.set_dose), format_set_dose(*cycle.set_dose),
                         format_duration(cycle.exposed));
    return fmt::format("{} of {}", format_duration(cycle.exposed), format_duration(cycle.set));
  };

  const bool is_new = !before.cycle || before.cycle->number != cycle.number;
  if (!before.cycle && cycle.number == 0)
    return log.warn("the last cycle before this start was NOT FINISHED, after " + exposure());
  if (is_new && cycle.outcome) return;  // an unfinished one is back on show after a trial
  if (is_new) log_request(log, cycle);
  if (after.phase == cycle::Phase::paused && before.phase != after.phase) {
    log.info(fmt::format("cycle {} paused{} after {}", cycle.number, by, exposure()));
  }
  if (!cycle.outcome || (!is_new && before.cycle->outcome)) return;
  if (cycle.unfinished()) {
    log.warn(
        fmt::format("cycle {} NOT FINISHED ({}{}) after {}", cycle.number, name_of(*cycle.outcome), by, exposure()));
  } else {
    log.info(fmt::format("cycle {} completed: {}", cycle.number, exposure()));
    if (after.unfinished) log.warn("the load is still NOT FINISHED, since an earlier cycle asked for more");
  }
}

void log_fault(Log& log, const std::optional<FaultStatus>& before, const std::optional<FaultStatus>& after) {
  if (before == after) return;
  if (!after) return log.info("fault acknowledged");
  if (!before || after->cause_remains) log.error(fmt::format("fault {}: {}", name_of(after->fault), explain(*after)));
  if (!after->cause_remains) log.info("the fault can now be acknowledged, and stays until it is");
}

void log_health(Log& log, const Status& before, const Status& after) {
  for (const auto& warning : after.warnings) {
    if (std::ranges::count(before.warnings, warning) == 0) log.warn(warning.message);
  }
  for (const auto& warning : before.warnings) {
    if (std::ranges::count(after.warnings, warning.code, &Warning::code) == 0)
      log.info("no longer so: " + warning.message);
  }
  for (std::size_t i = 0; i < after.displays.size(); ++i) {
    const auto& display = after.displays[i];
    if (display.problem == (i < before.displays.size() ? before.displays[i].problem : std::nullopt)) continue;
    log.write(display.problem && display.problem->code != "connecting" ? Severity::warning : Severity::info,
              fmt::format("display {}: {}", text::quote(display.name),
                          display.problem ? display.problem->message : "working"));
  }
  // At 1, 2, 4, 8 and so on: a noisy ballast must not fill the log.
  if (std::bit_width(after.door_noise) > std::bit_width(before.door_noise)) {
    log.info(fmt::format("noise on {}, ignored: {} so far",
                         after.guards.empty() ? "the door line" : "the lines of the door and guards",
                         after.door_noise));
  }
}

}  // namespace

StatusLog::StatusLog(Log& log, EventLoop& loop)
    : log_{log}, loop_{loop}, settled_{loop.timer([this] { door_settled(); })} {}

void StatusLog::note(const Status& before, const Status& after) {
  if (after.door != before.door && after.door != cycle::Door::none) note_door(after.door);
  if (after.relay && !before.relay) door_settled();
  if (after.relay != before.relay) log_.info(after.relay ? "lamp on" : "lamp off");
  if (after.overruns.count != before.overruns.count) log_.error(explain_overrun(after));
  log_fault(log_, before.fault, after.fault);
  for (const auto& guard : guards_that_have_tripped(before, after)) {
    if (after.fault && after.fault->guard != guard) log_.error("the guard " + text::quote(guard) + " has tripped too");
  }
  if (after.armed_for.has_value() != before.armed_for.has_value())
    log_.info(after.armed_for ? "armed for one remote start or resume" : "no longer armed");
  log_cycle(log_, before, after);
  log_health(log_, before, after);
  if (after.stopping && !before.stopping) log_.info("shutting down");
}

void StatusLog::note_door(cycle::Door door) {
  door_ = door;
  if (!unlogged_moves_) log_.info(fmt::format("door {}", name_of(door)));
  unlogged_moves_ = unlogged_moves_ ? *unlogged_moves_ + 1 : 0;
  settled_->set(loop_.now() + bounce_time);
}

void StatusLog::door_settled() {
  if (const auto moves = std::exchange(unlogged_moves_, std::nullopt); moves > 0U)
    log_.info(fmt::format("door {}{}", name_of(door_), moves > 1U ? ", after bouncing" : ""));
}

}  // namespace sterild
