#include "daemon/records/rows.hpp"

#include <fmt/core.h>

#include "daemon/cabinet/names.hpp"
#include "daemon/control/json.hpp"
#include "daemon/settings/dates.hpp"

namespace sterild::records {
namespace {

using cycle::Fault;
using cycle::Outcome;

template <typename Value>
std::optional<Value> optional_of(const Json& value) {
  return value.is_null() ? std::nullopt : std::optional{value.get<Value>()};
}

}  // namespace

std::int64_t since_1970(WallTime time) { return time.time_since_epoch() / 1ms; }

std::vector<Fault> faults_in(cycle::Faults faults) {
  std::vector<Fault> all;
  for (unsigned index = 0; index < cycle::fault_count; ++index) {
    if (faults.has(static_cast<Fault>(index))) all.push_back(static_cast<Fault>(index));
  }
  return all;
}

std::string names_of(cycle::Faults faults) {
  std::string names;
  for (const auto fault : faults_in(faults)) names += fmt::format("{}{}", names.empty() ? "" : " ", name_of(fault));
  return names;
}

cycle::Faults faults_named(const std::string& names) {
  cycle::Faults faults;
  for (unsigned index = 0; index < cycle::fault_count; ++index) {
    faults.set(static_cast<Fault>(index), names.find(name_of(static_cast<Fault>(index))) != std::string::npos);
  }
  return faults;
}

std::pair<cycle::Run, CycleTag> run_from(const Json& row, const cycle::Rules& rules) {
  cycle::Run run{.set = 1ms * optional_of<std::int64_t>(row["set_ms"]).value_or(rules.max_on / 1ms),
                 .banked = 1ms * row["exposed_ms"].get<std::int64_t>(),
                 .dose = {optional_of<double>(row["dose_mj_cm2"]).value_or(0)},
                 .outcome = Outcome::interrupted};
  if (const auto dose = optional_of<double>(row["set_dose_mj_cm2"])) run.set_dose = Dose{*dose};
  for (const auto outcome : cycle::all_outcomes) {
    if (outcome != Outcome::completed && row["outcome"] == name_of(outcome)) run.outcome = outcome;
  }
  return {run,
          {optional_of<std::string>(row["program"]), optional_of<std::string>(row["label"]),
           parse_start(row["started_at"])}};
}

Json row_of(const Status& status, std::optional<Irradiance> peak, WallTime now) {
  const auto& cycle = *status.cycle;

  // The relay may have gone off an instant ago, and the report of that still be on its way.
  const Duration doubt = status.phase == cycle::Phase::running ? 100ms : 0ms;
  return {
      {"program", or_null(cycle.tag.program)},
      {"label", or_null(cycle.tag.label)},
      {"started_by", cycle.tag.started_by.means},
      {"uid", or_null(cycle.tag.started_by.uid)},
      {"started_at", since_1970(cycle.tag.started_at)},
      {"ended_at", cycle.outcome ? Json(since_1970(now)) : Json()},
      {"clock_synchronised", cycle.tag.clock_synchronised},
      {"set_ms", cycle.set_dose ? Json() : Json(cycle.set / 1ms)},
      {"exposed_ms", std::max<Duration>(cycle.exposed - doubt, 0s) / 1ms},
      {"set_dose_mj_cm2", cycle.set_dose ? Json(cycle.set_dose->mj_per_cm2) : Json()},
      {"dose_mj_cm2", cycle.dose_source ? Json(cycle.dose.mj_per_cm2) : Json()},
      {"dose_source", name_or_null(cycle.dose_source)},
      {"peak_irradiance_mw_cm2", peak ? Json(peak->mw_per_cm2) : Json()},
      {"pauses", cycle.pauses},
      {"lightings", cycle.lightings},
      {"relay_ms", cycle.relay_time / 1ms},
      {"outcome", name_or_null(cycle.outcome)},
      {"reason", cycle.outcome ? name_or_null(cycle.reason) : Json()},
      {"fault", cycle.outcome == Outcome::fault && status.fault ? Json(name_of(status.fault->fault)) : Json()},
  };
}

}  // namespace sterild::records
