#pragma once

#include <vector>

#include "daemon/gateway/exchange.hpp"
#include "daemon/gateway/status_feed.hpp"
#include "daemon/gateway/tokens.hpp"

namespace sterild::gateway {

// The status as server-sent events. Each stream gets an event at least once a period, so that its silence means that
// the state is unknown.
class EventStreams {
 public:
  static constexpr std::size_t most = 32;
  static constexpr std::size_t kept_for_operators = 4;  // of those, so that viewers can't blind them
  static constexpr std::size_t largest_backlog = std::size_t{64} * 1024;
  static constexpr Duration period = 1s;

  EventStreams(EventLoop& loop, StatusFeed& feed, const Tokens& tokens);

  // With `?once`, the answer is a single event, for a window that must not keep one of its browser's few connections.
  void open(const std::shared_ptr<Exchange>& exchange, const Token& token);

 private:
  struct Stream {
    std::shared_ptr<Exchange> exchange;
    std::string token_hash;
    Instant opened_at;
  };

  void send(const StatusFeed::News& news);
  void tick();
  void end_where(const std::function<bool(const Stream&)>& is_over);

  EventLoop& loop_;
  StatusFeed& feed_;
  const Tokens& tokens_;
  std::vector<Stream> streams_;
  std::vector<std::shared_ptr<Exchange>> waiting_once_;
  std::unique_ptr<Timer> timer_;
};

}  // namespace sterild::gateway
