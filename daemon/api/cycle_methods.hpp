#pragma once

#include "daemon/api/rpc.hpp"
#include "daemon/cabinet/cabinet.hpp"

namespace sterild {

// status, subscribe, programs, start, pause, resume, stop and ack.
void add_cycle_methods(rpc::Dispatcher& dispatcher, Cabinet& cabinet, EventLoop& loop,
                       const settings::Settings& settings);

}  // namespace sterild
