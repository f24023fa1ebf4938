#pragma once

#include "daemon/api/call.hpp"
#include "daemon/cabinet/cabinet.hpp"
#include "daemon/protocol/status.hpp"

namespace sterild {

using StatusCall = rpc::Call<protocol::Status>;

// The part of the cabinet's status that clients are shown.
[[nodiscard]] protocol::Status public_status(const Status& status);

// Answers a call with the cabinet's status or refusal.
[[nodiscard]] Cabinet::Reply reply_to(const StatusCall& call);

}  // namespace sterild
