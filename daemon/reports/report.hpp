#pragma once

#include <functional>
#include <string>

#include "daemon/protocol/dose.hpp"
#include "daemon/protocol/records.hpp"

// One printable HTML file that needs nothing else.
namespace sterild::reports {

// The cabinet that a report is about.
struct Subject {
  protocol::Info info;
  bool simulated = false;
  json::Received<protocol::Lamp> lamp;
  std::optional<protocol::EventRecord> selftest;  // the latest
  Phrases say;
  std::optional<protocol::DoseState> dose;  // an older daemon has none
};

[[nodiscard]] std::string cycle_report(const protocol::CycleDetail& detail, const Subject& cabinet);

[[nodiscard]] std::string commissioning_report(const Subject& cabinet);

// A source of records: it calls the function that it is given with each record, newest first.
template <typename Record>
using EachRecord = std::function<void(const std::function<void(const Record&)>&)>;

[[nodiscard]] std::string period_report(const protocol::PageRequest& period,
                                        const EachRecord<protocol::CycleRecord>& cycles,
                                        const EachRecord<protocol::EventRecord>& events, const Subject& cabinet);

}  // namespace sterild::reports
