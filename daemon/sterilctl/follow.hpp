#pragma once

#include "daemon/sterilctl/session.hpp"

namespace sterild::cli {

// Prints the status whenever it changes. Unless told to reconnect, it throws when the daemon goes away.
[[noreturn]] void watch(Session& session, bool reconnect);

// Starts a cycle, shows its progress, and returns its last status. A signal ends the wait and, with `stop_on_exit`,
// the cycle too.
[[nodiscard]] json::Received<protocol::Status> run_cycle(Session& session, const protocol::Start& start,
                                                         bool stop_on_exit);

// Throws Failure unless the status is of a completed cycle.
void insist_on_completion(const protocol::Status& status);

}  // namespace sterild::cli
