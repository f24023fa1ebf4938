#pragma once

#include "daemon/cabinet/status.hpp"
#include "daemon/loop/log.hpp"

namespace sterild {

// Logs what differs between two statuses. A lasting fault is logged once, and again when it clears.
void log_changes(Log& log, const Status& before, const Status& after);

}  // namespace sterild
