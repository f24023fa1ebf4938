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
void serve_metrics(const Visit& visit, const std::string& own_metrics);
void serve_report(const Visit& visit);
void serve_mirror(const Visit& visit);
void serve_csv(const Visit& visit);

// One gauge that is 0 or 1, in Prometheus's format.
[[nodiscard]] std::string flag_metric(std::string_view name, std::string_view help, bool value);

// The refusal with the HTTP status that suits it.
[[nodiscard]] HttpResponse refusal(const Refused& refused);

}  // namespace sterild::gateway
