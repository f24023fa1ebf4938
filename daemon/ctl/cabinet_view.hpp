#pragma once

#include <string>

#include "daemon/control/json.hpp"

namespace sterild::ctl {

// The result of sim.show.
[[nodiscard]] std::string simulated_cabinet(const Json& result);

}  // namespace sterild::ctl
