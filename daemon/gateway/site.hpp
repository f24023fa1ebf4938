#pragma once

#include "daemon/gateway/event_streams.hpp"
#include "daemon/gateway/gate.hpp"
#include "daemon/gateway/uplink.hpp"

namespace sterild::gateway {

// Sends each request through the gate, and on to its route.
class Site {
 public:
  // Each download of the CSV holds a page of the history in memory.
  static constexpr std::size_t most_downloads = 4;

  // `own_metrics` gives what the rest of the gateway adds to the metrics.
  Site(const WebConfig& config, const Tokens& tokens, StatusFeed& feed, Uplink& uplink, EventLoop& loop, Log& log,
       std::function<std::string()> own_metrics);

  void serve(const std::shared_ptr<Exchange>& exchange);

 private:
  void route(const std::shared_ptr<Exchange>& exchange, const Token& token);
  void serve_page(Exchange& exchange);
  void pair(const std::shared_ptr<Exchange>& exchange);
  void count_download(const std::shared_ptr<Exchange>& exchange);

  const Tokens& tokens_;
  Log& log_;
  Gate gate_;
  Uplink& uplink_;
  StatusFeed& feed_;
  std::function<std::string()> own_metrics_;
  EventStreams streams_;
  std::vector<std::weak_ptr<Exchange>> downloads_;
  std::unique_ptr<Worker> disk_;
};

}  // namespace sterild::gateway
