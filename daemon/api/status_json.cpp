#include "daemon/api/status_json.hpp"

#include "daemon/protocol/json.hpp"
#include "daemon/protocol/words.hpp"
#include "daemon/values/dates.hpp"

namespace sterild {
namespace {

using std::chrono::milliseconds;

// Time given is rounded down and time to come is rounded up, so that neither flatters a cycle.
auto ms_down(Duration time) { return std::chrono::floor<milliseconds>(time).count(); }
auto ms_up(Duration time) { return std::chrono::ceil<milliseconds>(time).count(); }

Json ms_up(std::optional<Duration> time) { return time ? Json(ms_up(*time)) : Json(); }

Json fault_json(const std::optional<FaultStatus>& fault) {
  if (!fault) return {};
  return {{"code", name_of(fault->fault)}, {"message", explain(fault->fault)}, {"cause_remains", fault->cause_remains}};
}

Json warnings_json(const std::vector<Warning>& warnings) {
  auto list = Json::array();
  for (const auto& [code, message] : warnings) list.push_back({{"code", code}, {"message", message}});
  return list;
}

Json displays_json(const std::vector<DisplayHealth>& displays) {
  auto list = Json::array();
  for (const auto& [name, model, problem, restarts] : displays) {
    list.push_back({{"name", name}, {"model", model}, {"ok", !problem}});
    if (problem) list.back().update({{"condition", problem->code}, {"problem", problem->message}});
    if (restarts) list.back()["restarts"] = *restarts;
  }
  return list;
}

}  // namespace

Json status_json(const Status& status) {
  const auto cycle = status.cycle.value_or(CycleStatus{});
  return {
      {"state", name_of(status.phase)},
      {"program", or_null(cycle.tag.program)},
      {"set_ms", ms_up(cycle.set)},
      {"exposed_ms", ms_down(cycle.exposed)},
      {"remaining_ms", ms_up(cycle.remaining())},
      {"lamp", status.lamp},
      {"door", name_of(status.door)},
      {"fault", fault_json(status.fault)},
      {"warnings", warnings_json(status.warnings)},
      {"displays", displays_json(status.displays)},
      {"cycle", status.cycle ? Json(cycle.number) : Json()},
      {"outcome", name_or_null(cycle.outcome)},
      {"reason", name_or_null(cycle.reason)},
      {"label", or_null(cycle.tag.label)},
      {"started_at", status.cycle ? Json(format_utc(cycle.tag.started_at)) : Json()},
      {"lights_in_ms", ms_up(status.lights_in)},
      {"expires_in_ms", ms_up(status.expires_in)},
      {"selected_program", status.selected.name},
      {"door_noise", status.door_noise},
      {"simulated", status.simulated},
      {"stopping", status.stopping},
      {"set_dose_mj_cm2", cycle.set_dose ? Json(cycle.set_dose->mj_per_cm2) : Json()},
      {"dose_mj_cm2", cycle.dose_source ? Json(cycle.dose.mj_per_cm2) : Json()},
      {"dose_source", name_or_null(cycle.dose_source)},
      {"irradiance_mw_cm2", cycle.irradiance ? Json(cycle.irradiance->mw_per_cm2) : Json()},
      {"evidence", status.cycle ? Json(name_of(cycle.evidence)) : Json()},
  };
}

Cabinet::Reply reply_to(const rpc::Call& call) {
  return [call](const Cabinet::Answer& answered) {
    if (const auto* refused = std::get_if<Refused>(&answered)) return call.fail(*refused);
    call.succeed(status_json(std::get<Status>(answered)));
  };
}

}  // namespace sterild
