#pragma once

#include "daemon/gateway/mqtt/channel.hpp"

namespace sterild::gateway::mqtt {

// Notices another gateway with this cabinet's id, or with its topic, and logs how to mend that.
//
// Each gateway says hello at TOPIC/id/ID. It listens there for any id, and for its own id under every topic beside its
// own. The broker does the matching, so a fleet without twins hears nothing. `instance` tells this process from others.
void watch_for_duplicate_ids(const Channel& channel, const std::string& instance, FailureLog& failures);

}  // namespace sterild::gateway::mqtt
