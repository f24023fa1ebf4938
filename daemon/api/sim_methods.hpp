#pragma once

#include "daemon/api/rpc.hpp"
#include "daemon/cabinet/cabinet.hpp"
#include "daemon/simulator/simulator.hpp"

namespace sterild {

// Adds the `sim.*` methods. Without a simulator they exist, and always refuse.
void add_sim_methods(rpc::Dispatcher& dispatcher, Simulator* simulator, Cabinet& cabinet, EventLoop& loop,
                     const settings::Settings& settings);

}  // namespace sterild
