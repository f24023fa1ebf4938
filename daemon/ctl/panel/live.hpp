#pragma once

#include <optional>

#include "daemon/ctl/client.hpp"

namespace sterild::ctl {

// Takes over the terminal until `q`, or for `time`. Leaving it does not affect a cycle.
void run_live_panel(Client& client, std::optional<Duration> time);

}  // namespace sterild::ctl
