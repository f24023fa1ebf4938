#pragma once

#include "daemon/api/rpc.hpp"
#include "daemon/panel/appliance.hpp"
#include "daemon/simulator/simulator.hpp"

namespace sterild {

// Adds `panel` and `press`. With a simulator, `panel` shows what the chip models decoded; otherwise, what the daemon
// sent.
void add_panel_methods(rpc::Dispatcher& dispatcher, Appliance& appliance, const Surroundings& surroundings,
                       Simulator* simulator);

}  // namespace sterild
