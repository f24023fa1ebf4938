#pragma once

#include "daemon/sterilctl/session.hpp"

namespace sterild::cli {

// Prints the status whenever it changes, until the daemon goes away.
[[noreturn]] void watch(Session& session);

// Starts a cycle, shows its progress, and returns its last status. A signal ends the wait and, with `stop_on_exit`,
// the cycle too.
[[nodiscard]] Json run_cycle(Session& session, const Json& params, bool stop_on_exit);

// Throws Failure unless that status is of a completed cycle.
void insist_on_completion(const Json& status);

}  // namespace sterild::cli
