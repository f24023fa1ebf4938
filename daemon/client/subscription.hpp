#pragma once

#include "daemon/client/connection.hpp"
#include "daemon/protocol/status.hpp"

namespace sterild::client {

// The daemon's statuses, on a connection of their own.
class Subscription {
 public:
  // Attempts to connect are at least this far apart.
  static constexpr Duration retry_period = 500ms;

  explicit Subscription(std::filesystem::path socket) : connection_{std::move(socket)} {}

  // The present status at first, and then each change; or nullopt once `interrupt_fd` is readable. A daemon that falls
  // silent is asked whether it is still there.
  //
  // A loss is never hidden, since the statuses in between are gone and a new daemon numbers its cycles anew. It throws
  // Unreachable, or Refused if the daemon turns the subscription down, and the next call connects again.
  [[nodiscard]] std::optional<json::Received<protocol::Status>> next(int interrupt_fd = hal::no_fd);

 private:
  // Returns false if the wait for the next attempt was interrupted.
  [[nodiscard]] bool subscribe(int interrupt_fd);

  Connection connection_;
  Instant next_attempt_;
  bool awaits_first_ = false;
};

}  // namespace sterild::client
