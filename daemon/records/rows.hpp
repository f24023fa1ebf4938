#pragma once

#include <nlohmann/json_fwd.hpp>

#include <utility>

#include "daemon/cabinet/status.hpp"

// Cycles and faults as the records hold them, and back.
namespace sterild::records {

// In milliseconds.
[[nodiscard]] std::int64_t since_1970(WallTime time);

[[nodiscard]] std::vector<cycle::Fault> faults_in(cycle::Faults faults);
[[nodiscard]] std::string names_of(cycle::Faults faults);
[[nodiscard]] cycle::Faults faults_named(const std::string& names);

// Of the status's cycle.
[[nodiscard]] nlohmann::ordered_json row_of(const Status& status, std::optional<Irradiance> peak, WallTime now);
// Never a completed one.
[[nodiscard]] std::pair<cycle::Run, CycleTag> run_from(const nlohmann::ordered_json& row, const cycle::Rules& rules);

}  // namespace sterild::records
