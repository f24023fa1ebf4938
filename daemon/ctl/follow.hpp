#pragma once

#include "daemon/ctl/session.hpp"

namespace sterild::ctl {

// Prints the status whenever it changes, until the daemon goes away.
[[noreturn]] void watch(Session& session);

// Starts a cycle and follows it to its end. Throws Failure unless it completes. A signal ends the wait and,
// with `stop_on_exit`, the cycle too.
void start_and_wait(Session& session, const Json& params, bool stop_on_exit);

}  // namespace sterild::ctl
