#pragma once

#include "daemon/ctl/session.hpp"

namespace sterild::ctl {

// Prints the status whenever it changes, until the daemon goes away.
[[noreturn]] void watch(Session& session);

// Starts a cycle and follows it to its end. Throws Failure unless it completes.
void start_and_wait(Session& session, const Json& params);

}  // namespace sterild::ctl
