#pragma once

#include <optional>

#include "daemon/client/client.hpp"

namespace sterild::cli {

// Takes over the terminal until `q`, or for `time`. Leaving the panel does not affect a cycle.
void run_live_panel(client::Client& client, std::optional<Duration> time);

}  // namespace sterild::cli
