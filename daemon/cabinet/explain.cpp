#include "daemon/cabinet/explain.hpp"

#include <fmt/core.h>

#include "daemon/protocol/words.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild {

Refused explain(cycle::Refusal refusal, const Status& status, const cycle::Rules& rules) {
  using cycle::Refusal;
  const auto phase = name_of(status.phase);
  const auto fault = status.fault ? explain(*status.fault) : "";
  switch (refusal) {
    case Refusal::busy: return {refusals::busy, "a cycle is already under way; wait for it, or stop it first"};
    case Refusal::door_open: return {refusals::door_open, "the door is open; close it first"};
    case Refusal::faulted: return {refusals::faulted, fmt::format("a fault is latched until `ack`: {}", fault)};
    case Refusal::cause_remains:
      if (status.fault && status.fault->cause_remains)
        return {refusals::cause_remains, fmt::format("the fault's cause remains: {}", fault)};
      return {refusals::cause_remains, std::string{explain(cycle::Fault::stuck)}};
    case Refusal::too_short:
      return {refusals::too_short, fmt::format("a cycle lasts at least {}", format_duration(cycle::shortest_cycle))};
    case Refusal::too_long:
      return {refusals::too_long,
              fmt::format("that is longer than lamp.max_on, which is {}", format_duration(rules.max_on))};
    case Refusal::not_running:
      return {refusals::not_running, fmt::format("there is no cycle to pause; the state is {}", phase)};
    case Refusal::not_paused: return {refusals::not_paused, fmt::format("no cycle is paused; the state is {}", phase)};
    case Refusal::stale:
      return {refusals::stale,
              "the door or a guard moved, a fault arose, someone stopped the cabinet or the daemon was stalled while "
              "that request was waiting; look at the cabinet, and ask again"};
    case Refusal::series_ended:
      return {refusals::stale,
              "the series has ended: since its last cycle, someone has stopped it or used the cabinet"};
    case Refusal::too_late:
      return {refusals::stale, "the lamp can't be lit within a minute of the time that this cycle was due"};
    case Refusal::no_light_detector:
      return {refusals::no_light_detector,
              fmt::format("lamp.require_light is set, and the {} does not work; see the warnings in `sterilctl status`",
                          rules.witness == cycle::Witness::sensor ? "UV sensor" : "light sense line")};
    case Refusal::guard_unsafe: return {refusals::guard_unsafe, explain(*status.barring_guard())};
    case Refusal::door_not_opened:
      return {refusals::door_not_opened,
              "the door has not been seen open since the lamp was last on; open it fully and close it, and if that "
              "does not help, check its switch"};
    case Refusal::remote_start_is_off:
      return {refusals::not_allowed, "this cabinet is started only at the cabinet, since its remote.start is `never`"};
    case Refusal::not_armed:
      return {refusals::not_armed,
              "the cabinet is not armed; at the cabinet, close the door and hold PROGRAM, or run `sterilctl arm`"};
    case Refusal::arming_is_not_needed:
      return {refusals::not_allowed, "there is nothing to arm, since remote.start is `always`"};
    case Refusal::shutting_down: break;
  }
  return {refusals::shutting_down, "the daemon is shutting down"};
}

std::string explain(const GuardStatus& guard) {
  if (!guard.safe_in)
    return fmt::format("the guard {} is {}", text::quote(guard.name), guard.reads_safe ? "safe" : "not safe");
  return fmt::format("the guard {} must stay safe for another {}", text::quote(guard.name),
                     format_duration(std::max<Duration>(std::chrono::ceil<std::chrono::seconds>(*guard.safe_in), 1s)));
}

std::string explain(const FaultStatus& fault) {
  const std::string words{explain(fault.fault)};
  return fault.guard ? fmt::format("{}: {}", text::quote(*fault.guard), words) : words;
}

std::vector<std::string> guards_that_have_tripped(const Status& before, const Status& after) {
  auto guards = after.latched_guards;
  std::erase_if(guards, [&](const auto& guard) { return std::ranges::count(before.latched_guards, guard) > 0; });
  const bool has_cut = before.under_way() && after.cycle && after.cycle->guard_trips > before.cycle->guard_trips;
  if (has_cut && std::ranges::count(guards, *after.cycle->guard) == 0) guards.push_back(*after.cycle->guard);
  return guards;
}

std::string explain_overrun(const Status& status) {
  const auto& overruns = status.overruns;
  return fmt::format("the relay was on with the door open{} for up to {} ms{}",
                     status.guards.empty() ? "" : ", or a guard tripped,",
                     std::chrono::ceil<std::chrono::milliseconds>(overruns.latest).count(),
                     overruns.goes_on ? " so far, and can't be switched off" : "");
}

}  // namespace sterild
