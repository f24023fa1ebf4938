#include "daemon/api/public_status.hpp"

#include "daemon/cabinet/explain.hpp"
#include "daemon/cabinet/presenter.hpp"

namespace sterild {
namespace {

using protocol::Milliseconds;

// Time given is rounded down and time to come is rounded up, so that neither flatters a cycle.
Milliseconds rounded_down(Duration time) { return std::chrono::floor<Milliseconds>(time); }
Milliseconds rounded_up(Duration time) { return std::chrono::ceil<Milliseconds>(time); }

// Fills in what a status has in common with its `unfinished`.
void add_result(auto& shown, const CycleStatus& cycle) {
  shown.record_id = cycle.record_id;
  shown.outcome = cycle.outcome;
  shown.reason = cycle.reason;
  shown.guard = cycle.guard;
  shown.program = cycle.tag.program;
  shown.label = cycle.tag.label;
  shown.set = rounded_up(cycle.set);
  shown.exposed = rounded_down(cycle.exposed);
  shown.dose = cycle.dosage();
  shown.min_duration = rounded_up(cycle.least_exposure);
}

void add_cycle(protocol::Status& shown, const CycleStatus& cycle) {
  add_result(shown, cycle);
  shown.cycle = cycle.number;
  shown.operator_name = cycle.tag.operator_name;
  shown.evidence = cycle.evidence;
  shown.started_at = cycle.tag.started_at;
  shown.remaining = rounded_up(cycle.remaining());
  shown.irradiance = cycle.irradiance;
}

}  // namespace

protocol::Status public_status(const Status& status) {
  protocol::Status shown{.state = status.phase,
                         .lamp = status.lamp,
                         .door = status.door,
                         .warnings = status.warnings,
                         .selected_program = status.selected.name,
                         .door_noise = status.door_noise,
                         .simulated = status.simulated,
                         .stopping = status.stopping,
                         .door_must_open = status.door_must_open,
                         .about_to_light = status.about_to_light,
                         .remote_refusal = status.remote_refusal,
                         .epoch = status.freshness.epoch,
                         .glance = glance_at(status),
                         .due = {status.due.begin(), status.due.end()}};
  if (status.armed_for) shown.armed_for = rounded_up(*status.armed_for);
  shown.missed = status.missed;
  if (const auto& next = status.next) {
    shown.next = {next->label, next->operator_name,
                  next->expires_in ? std::optional{rounded_up(*next->expires_in)} : std::nullopt};
  }
  if (const auto& fault = status.fault)
    shown.fault = {fault->fault, explain(*fault), fault->cause_remains, fault->guard};
  for (const auto& guard : status.guards)
    shown.guards.push_back(
        {guard.name, guard.is_safe(), guard.safe_in ? std::optional{rounded_up(*guard.safe_in)} : std::nullopt});
  for (const auto& [name, model, problem, restarts] : status.displays) {
    auto& display = shown.displays.emplace_back(protocol::DisplayHealth{name, model, !problem});
    display.restarts = restarts;
    if (!problem) continue;
    display.condition = problem->code;
    display.problem = problem->message;
  }
  if (status.cycle) add_cycle(shown, *status.cycle);
  if (status.unfinished) add_result(shown.unfinished.emplace(), *status.unfinished);
  if (status.lights_in) shown.lights_in = rounded_up(*status.lights_in);
  if (status.expires_in) shown.expires_in = rounded_up(*status.expires_in);
  return shown;
}

Cabinet::Reply reply_to(const StatusCall& call) {
  return [call](const Cabinet::Answer& answered) {
    if (const auto* refused = std::get_if<Refused>(&answered)) return call.fail(*refused);
    call.succeed(public_status(std::get<Status>(answered)));
  };
}

}  // namespace sterild
