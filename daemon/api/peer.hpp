#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/cabinet/cabinet.hpp"

namespace sterild {

enum class SocketKind : std::uint8_t { control, remote };

// A client's connection.
class Peer : public Tester {
 public:
  // Queues one line, without its newline. Never blocks.
  virtual void send(std::string line) = 0;

  [[nodiscard]] virtual std::optional<unsigned> uid() = 0;
  // Whether the client came by the remote socket.
  [[nodiscard]] virtual bool is_remote() const = 0;

  // Whether the line in hand may have been sent before the last call of Server::outdate_requests().
  [[nodiscard]] virtual bool is_outdated() = 0;

  // Keeps the connection open for send() after the client has finished asking.
  virtual void keep_open() = 0;
  // Runs the task once other clients have had their turn.
  virtual void later(std::function<void()> task) = 0;
};

// Deals with one line from a client, sending any answer, and then calls `done`, now or later.
using LineHandler =
    std::function<void(std::string_view line, const std::shared_ptr<Peer>& peer, std::function<void()> done)>;

}  // namespace sterild
