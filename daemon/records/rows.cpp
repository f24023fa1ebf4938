#include "daemon/records/rows.hpp"

#include <fmt/core.h>

#include <sstream>

#include "daemon/protocol/json.hpp"
#include "daemon/protocol/words.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::records {
namespace {

using cycle::Outcome;

template <typename Value>
std::optional<Value> optional_of(const Json& value) {
  return value.is_null() ? std::nullopt : std::optional{value.get<Value>()};
}

Duration milliseconds_in(const Json& value) {
  const auto count = value.get<std::int64_t>();
  if (count < 0 || count > Duration::max() / 2ms) throw std::invalid_argument{"a time in it is impossible"};
  return 1ms * count;
}

}  // namespace

std::int64_t since_1970(WallTime time) { return time.time_since_epoch() / 1ms; }

std::string names_of(cycle::Faults faults) {
  std::string names;
  for (const auto& kind : cycle::fault_table) {
    if (faults.has(kind.fault)) names += fmt::format("{}{}", names.empty() ? "" : " ", kind.code);
  }
  return names;
}

cycle::Faults faults_named(const std::string& names) {
  cycle::Faults faults;
  std::istringstream words{names};
  for (std::string code; words >> code;) {
    const auto* kind = std::ranges::find(cycle::fault_table, code, &cycle::FaultKind::code);
    if (kind == cycle::fault_table.end())
      throw std::invalid_argument{
          fmt::format("it names a fault that this release does not know, {}", text::quote(code))};
    faults.set(kind->fault, true);
  }
  return faults;
}

UnfinishedCycle unfinished_from(const Json& row) {
  UnfinishedCycle cycle{.program = optional_of<std::string>(row.at("program")),
                        .label = optional_of<std::string>(row.at("label")),
                        .started_at = WallTime{milliseconds_in(row.at("started_at"))},
                        .exposed = milliseconds_in(row.at("exposed_ms")),
                        .dose = {optional_of<double>(row.at("dose_mj_cm2")).value_or(0)}};
  if (const auto& set = row.at("set_ms"); !set.is_null())
    cycle.set = std::max(milliseconds_in(set), cycle::shortest_cycle);
  if (const auto dose = optional_of<double>(row.at("set_dose_mj_cm2"))) cycle.set_dose = Dose{*dose};
  if (row.value("evidence", Json()) == name_of(cycle::Evidence::light)) cycle.evidence = cycle::Evidence::light;
  for (const auto outcome : cycle::all_outcomes) {
    if (outcome != Outcome::completed && row.at("outcome") == name_of(outcome)) cycle.outcome = outcome;
  }
  return cycle;
}

Usage usage_from(const Json& values) {
  Usage usage{milliseconds_in(values.at("lamp_ms")), values.at("lamp_starts"), values.at("relay_operations")};
  if (const auto& at = values.at("lamp_fitted_at"); !at.is_null()) usage.lamp_fitted_at = WallTime{milliseconds_in(at)};
  return usage;
}

Json row_of(const Status& status, std::optional<Irradiance> peak, WallTime now) {
  const auto& cycle = *status.cycle;
  return {
      {"program", or_null(cycle.tag.program)},
      {"label", or_null(cycle.tag.label)},
      {"started_by", cycle.tag.started_by.means},
      {"uid", or_null(cycle.tag.started_by.uid)},
      {"started_at", since_1970(cycle.tag.started_at)},
      {"ended_at", cycle.outcome ? Json(since_1970(now)) : Json()},
      {"clock_synchronised", cycle.tag.clock_synchronised},
      {"set_ms", cycle.set_dose ? Json() : Json(cycle.set / 1ms)},
      {"exposed_ms", cycle.proven / 1ms},
      {"evidence", name_of(cycle.evidence)},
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
