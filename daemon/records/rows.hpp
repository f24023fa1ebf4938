#pragma once

#include <nlohmann/json_fwd.hpp>

#include "daemon/records/safety_state.hpp"

// Cycles, faults and counts as the records and the safety state hold them, and back.
namespace sterild::records {

// In milliseconds.
[[nodiscard]] std::int64_t since_1970(WallTime time);

// The codes, with spaces between. faults_named() throws std::invalid_argument for one that is not known.
[[nodiscard]] std::string names_of(cycle::Faults faults);
[[nodiscard]] cycle::Faults faults_named(const std::string& names);

// Of the status's cycle.
[[nodiscard]] nlohmann::ordered_json row_of(const Status& status, std::optional<Irradiance> peak, WallTime now);

// These throw if a member is missing or of the wrong type.
[[nodiscard]] UnfinishedCycle unfinished_from(const nlohmann::ordered_json& row);
[[nodiscard]] Usage usage_from(const nlohmann::ordered_json& values);

}  // namespace sterild::records
