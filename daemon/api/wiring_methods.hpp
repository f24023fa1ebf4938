#pragma once

#include "daemon/api/rpc.hpp"
#include "daemon/panel/appliance.hpp"
#include "daemon/records/recorder.hpp"
#include "hal/level_tap.hpp"

namespace sterild {

// `pins` and `selftest.*`.
void add_wiring_methods(rpc::Dispatcher& dispatcher, const hal::LevelTap& levels, Appliance& appliance,
                        records::Recorder& recorder, const settings::Settings& settings);

}  // namespace sterild
