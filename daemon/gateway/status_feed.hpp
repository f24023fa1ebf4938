#pragma once

#include <functional>
#include <variant>

#include "daemon/client/connection.hpp"
#include "daemon/cycle/freshness.hpp"
#include "daemon/loop/event_loop.hpp"
#include "daemon/loop/log.hpp"

namespace sterild::gateway {

// Follows the daemon's status through its restarts. It keeps no status but the epoch, so it can't hand out an old one.
class StatusFeed {
 public:
  static constexpr Duration retry_period = 500ms;
  // A daemon that leaves a question unanswered for this long is away.
  static constexpr Duration patience = 900ms;
  // A request that arrives less than this before the news of a change may itself be an answer to that change.
  static constexpr Duration news_delay = 50ms;

  struct Away {
    std::string why;
  };
  using News = std::variant<json::Value, Away>;

  StatusFeed(EventLoop& loop, const std::filesystem::path& socket, Log& log);

  // The listener must last for as long as the loop runs.
  void listen(std::function<void(const News&)> listener) { listeners_.push_back(std::move(listener)); }

  // Brings news soon, whether or not anything has changed; but a daemon that hangs is found out only by asking again.
  void ask();

  // Of a request that arrived at that time. It has no epoch while the daemon is away.
  [[nodiscard]] cycle::Freshness freshness_at(Instant arrival);

 private:
  void connect();
  void read();
  void lose(const std::string& why);
  void tell(const News& news);

  EventLoop& loop_;
  Log& log_;
  std::vector<std::function<void(const News&)>> listeners_;
  client::Connection connection_;
  std::optional<std::int64_t> epoch_;
  Instant epoch_known_since_;
  Instant asked_at_ = never;
  std::optional<std::string> why_away_ = "";  // empty before the first attempt
  std::unique_ptr<Timer> retry_;
  std::unique_ptr<Watch> watch_;
};

}  // namespace sterild::gateway
