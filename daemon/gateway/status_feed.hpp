#pragma once

#include <functional>
#include <variant>

#include "daemon/client/connection.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/loop/log.hpp"

namespace sterild::gateway {

// Follows the daemon's status through its restarts. It keeps no status, so it can't hand out an old one.
class StatusFeed {
 public:
  static constexpr Duration retry_period = 500ms;
  // A daemon that leaves a question unanswered for this long is away.
  static constexpr Duration patience = 900ms;

  struct Away {
    std::string why;
  };
  using News = std::variant<json::Value, Away>;

  StatusFeed(EventLoop& loop, const std::filesystem::path& socket, Log& log, std::function<void(const News&)> on_news);

  // Brings news soon, whether or not anything has changed; but a daemon that hangs is found out only by asking again.
  void ask();

 private:
  void connect();
  void read();
  void lose(const std::string& why);
  void tell(const News& news);

  EventLoop& loop_;
  Log& log_;
  std::function<void(const News&)> on_news_;
  client::Connection connection_;
  Instant asked_at_ = never;
  std::optional<std::string> why_away_ = "";  // empty before the first attempt
  std::unique_ptr<Timer> retry_;
  std::unique_ptr<Watch> watch_;
};

}  // namespace sterild::gateway
