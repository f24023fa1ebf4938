#include "daemon/gateway/status_feed.hpp"

#include "daemon/protocol/methods.hpp"

namespace sterild::gateway {

StatusFeed::StatusFeed(EventLoop& loop, const std::filesystem::path& socket, Log& log)
    : loop_{loop}, log_{log}, connection_{socket}, retry_{loop.timer([this] { connect(); })} {
  retry_->set(loop.now());
}

// A silent daemon is waited for on the one connection, since connecting again and again would fill its queue.
void StatusFeed::ask() {
  if (!connection_.is_open()) return connect();
  if (asked_at_ == never) {
    asked_at_ = loop_.now();
    connection_.send(protocol::methods::status.name, json::Value::object({}));
  } else if (loop_.now() - asked_at_ >= patience && !connection_.has_input()) {
    tell(Away{"the daemon does not answer"});
  }
}

cycle::Freshness StatusFeed::freshness_at(Instant arrival) {
  if (connection_.is_open()) read();
  return {.epoch = epoch_, .is_in_doubt = epoch_ && arrival + news_delay < epoch_known_since_};
}

void StatusFeed::connect() try {
  retry_->set(never);
  connection_.open();
  connection_.send(protocol::methods::subscribe.name, json::Value::object({}));
  asked_at_ = loop_.now();
  watch_ = loop_.watch(connection_.fd(), [this] { read(); });
} catch (const std::runtime_error& error) {
  lose(error.what());
}

void StatusFeed::read() try {
  while (const auto message = connection_.receive(loop_.now())) {
    if (const auto* refused = std::get_if<Refused>(&*message))
      return lose(std::string{"the daemon ended the subscription: "} + refused->what());
    if (const auto* result = std::get_if<json::Value>(&*message)) {
      asked_at_ = never;
      tell(*result);
    } else if (const auto& news = std::get<protocol::Request>(*message);
               news.method == protocol::methods::status.name) {
      tell(news.params);
    }
  }
} catch (const client::Unreachable& error) {
  lose(error.what());
}

void StatusFeed::lose(const std::string& why) {
  watch_.reset();
  connection_.close();
  epoch_.reset();
  retry_->set(loop_.now() + retry_period);
  tell(Away{why});
}

void StatusFeed::tell(const News& news) {
  const auto* away = std::get_if<Away>(&news);
  if (away == nullptr && why_away_) log_.info("in touch with the daemon");
  if (away != nullptr && why_away_ != away->why) log_.warn("the cabinet's state is unknown: " + away->why);
  why_away_ = away != nullptr ? std::optional{away->why} : std::nullopt;
  if (away == nullptr) {
    const auto epoch = std::get<json::Value>(news).member("epoch").value_or(json::Value{}).integer();
    if (std::exchange(epoch_, epoch) != epoch) epoch_known_since_ = loop_.now();
  }
  for (const auto& listener : listeners_) listener(news);
}

}  // namespace sterild::gateway
