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

  // What the rest of the gateway has to say.
  struct Health {
    std::string metrics;
    std::vector<protocol::Warning> warnings;
  };

  Site(const WebConfig& config, const Tokens& tokens, StatusFeed& feed, Uplink& uplink, EventLoop& loop, Log& log,
       std::function<Health()> health);

  void serve(const std::shared_ptr<Exchange>& exchange);

 private:
  void route(const std::shared_ptr<Exchange>& exchange, const std::string& path, const Token& token);
  [[nodiscard]] json::Value session_of(const Token& token) const;
  void serve_page(Exchange& exchange);
  void pair(const std::shared_ptr<Exchange>& exchange);
  void count_download(const std::shared_ptr<Exchange>& exchange);

  std::string prefix_;  // the path of web.url
  const Tokens& tokens_;
  Log& log_;
  Gate gate_;
  Uplink& uplink_;
  StatusFeed& feed_;
  std::function<Health()> health_;
  EventStreams streams_;
  std::vector<std::weak_ptr<Exchange>> downloads_;
  std::unique_ptr<Worker> disk_;
};

}  // namespace sterild::gateway
