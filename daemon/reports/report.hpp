#pragma once

#include "daemon/reports/document.hpp"

namespace sterild::reports {

// All that is on record of one cycle.
struct CycleFile {
  protocol::CycleDetail detail;
  std::vector<protocol::EventRecord> events;         // oldest first
  std::optional<protocol::SettingsRecord> settings;  // older releases kept none
};

// It describes the cabinet as it was, so of `cabinet` it uses only the language and what marks a simulation.
[[nodiscard]] std::string cycle_report(const CycleFile& file, const Subject& cabinet);

[[nodiscard]] std::string commissioning_report(const Subject& cabinet);

}  // namespace sterild::reports
