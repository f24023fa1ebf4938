#include "daemon/client/subscription.hpp"

#include <utility>

#include "daemon/protocol/methods.hpp"

namespace sterild::client {

bool Subscription::subscribe(int interrupt_fd) {
  while (Instant::clock::now() < next_attempt_) {
    if (hal::wait_for_input({interrupt_fd}, next_attempt_)[0]) return false;
  }
  next_attempt_ = Instant::clock::now() + retry_period;
  connection_.open();
  connection_.send(protocol::methods::subscribe.name, json::Value::object({}));
  awaits_first_ = true;
  return true;
}

std::optional<json::Received<protocol::Status>> Subscription::next(int interrupt_fd) {
  if (!connection_.is_open() && !subscribe(interrupt_fd)) return std::nullopt;

  for (bool has_asked = awaits_first_;;) {
    const auto message = connection_.receive(Instant::clock::now() + protocol::usual_patience, interrupt_fd);
    if (!message) {
      if (hal::is_readable(interrupt_fd)) return std::nullopt;
      if (std::exchange(has_asked, true)) connection_.lose("does not answer");
      connection_.send(protocol::methods::status.name, json::Value::object({}));
      continue;
    }
    has_asked = false;
    if (const auto* refused = std::get_if<Refused>(&*message)) {
      if (!awaits_first_) connection_.lose(std::string{"ended the subscription: "} + refused->what());
      connection_.close();
      throw Refused{*refused};
    }
    if (const auto* result = std::get_if<json::Value>(&*message);
        result != nullptr && std::exchange(awaits_first_, false))
      return connection_.understand<protocol::Status>(*result);
    // A newer daemon may send other notifications too.
    if (const auto* news = std::get_if<protocol::Request>(&*message);
        news != nullptr && news->method == protocol::methods::status.name)
      return connection_.understand<protocol::Status>(news->params);
  }
}

}  // namespace sterild::client
