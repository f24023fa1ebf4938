#pragma once

#include "daemon/api/rpc.hpp"
#include "daemon/panel/appliance.hpp"

namespace sterild {

// display.text, display.image, display.test and display.release.
void add_display_methods(rpc::Dispatcher& dispatcher, Appliance& appliance, const settings::Settings& settings);

}  // namespace sterild
