#pragma once

#include <optional>

#include "daemon/sterilctl/client.hpp"

namespace sterild::cli {

// Takes over the terminal until `q`, or for `time`. Leaving it does not affect a cycle.
void run_live_panel(Client& client, std::optional<Duration> time);

}  // namespace sterild::cli
