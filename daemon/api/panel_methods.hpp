#pragma once

#include "daemon/api/rpc.hpp"
#include "daemon/panel/appliance.hpp"
#include "daemon/simulator/simulator.hpp"

namespace sterild {

// panel and press. With a simulator, the panel is read off the pins; without, it is what the daemon has sent.
void add_panel_methods(rpc::Dispatcher& dispatcher, Appliance& appliance, const Surroundings& surroundings,
                       Simulator* simulator);

}  // namespace sterild
