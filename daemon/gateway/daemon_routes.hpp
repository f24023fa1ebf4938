#pragma once

#include "daemon/gateway/exchange.hpp"
#include "daemon/gateway/status_feed.hpp"
#include "daemon/gateway/tokens.hpp"
#include "daemon/gateway/uplink.hpp"

// The routes that the daemon answers. Each may throw Refused before it has asked the daemon.
namespace sterild::gateway {

// A request that has been let in.
struct Visit {
  std::shared_ptr<Exchange> exchange;
  Token token;
  const Tokens& tokens;
  Uplink& uplink;
  StatusFeed& feed;
};

void serve_rpc(const Visit& visit);
void serve_metrics(const Visit& visit);
void serve_report(const Visit& visit);
void serve_csv(const Visit& visit);

// The refusal with the HTTP status that suits it.
[[nodiscard]] HttpResponse refusal(const Refused& refused);

}  // namespace sterild::gateway
