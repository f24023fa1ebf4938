#pragma once

#include "daemon/api/call.hpp"
#include "daemon/cabinet/cabinet.hpp"

namespace sterild {

[[nodiscard]] Json status_json(const Status& status);

// Answers a call with the cabinet's status or refusal.
[[nodiscard]] Cabinet::Reply reply_to(const rpc::Call& call);

}  // namespace sterild
