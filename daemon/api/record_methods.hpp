#pragma once

#include "daemon/api/rpc.hpp"
#include "daemon/records/recorder.hpp"

namespace sterild {

// history, cycle, events, backup, lamp, lamp.replace and metrics.
void add_record_methods(rpc::Dispatcher& dispatcher, records::Recorder& recorder, records::StateKeeper& keeper,
                        Cabinet& cabinet, const settings::Settings& settings, const std::string& cabinet_id);

}  // namespace sterild
