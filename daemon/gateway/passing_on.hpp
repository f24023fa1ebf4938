#pragma once

#include "daemon/client/client.hpp"
#include "daemon/cycle/freshness.hpp"

// What HTTP and MQTT do alike to a JSON-RPC request on its way to the daemon.
namespace sterild::gateway {

// Throws Refused if the message is not one request.
[[nodiscard]] protocol::Request single_request_in(const json::Value& message);

// `instead_of_subscribe` tells the sender how to follow the status.
[[nodiscard]] std::optional<Refused> why_not_passed_on(const std::string& method,
                                                       const std::string& instead_of_subscribe);

// Adds the epoch unless the parameters have one. The sender's own is the better, since it covers the whole way.
[[nodiscard]] json::Value with_epoch(const json::Value& params, const cycle::Freshness& freshness);

// The daemon's result. Throws what the client throws.
[[nodiscard]] json::Value call_for(const protocol::Request& request, client::Client& client);

}  // namespace sterild::gateway
