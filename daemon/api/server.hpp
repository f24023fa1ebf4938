#pragma once

#include <cstddef>
#include <memory>

#include "daemon/api/peer.hpp"
#include "daemon/loop/asio_loop.hpp"
#include "hal/file_descriptor.hpp"

namespace sterild {

// Carries lines to and from clients, one request at a time each, in bounded memory.
class Server {
 public:
  static constexpr std::size_t longest_line = std::size_t{64} * 1024;

  // A client beyond this number displaces the one that has been silent longest, so idle clients can't keep `stop` out.
  static constexpr std::size_t most_clients = 128;
  // These are few, so that their turns add little to the wait of a client of the control socket.
  static constexpr std::size_t most_remote_clients = 16;

  // Clients are displaced too rather than leave fewer descriptors than this for the records and the sensor.
  static constexpr std::size_t spare_descriptors = 8;
  // A client that leaves this much unread is disconnected.
  static constexpr std::size_t largest_backlog = std::size_t{256} * 1024;

  Server(AsioLoop& loop, hal::FileDescriptor listener, SocketKind kind, LineHandler handler, OnProblem on_shortage);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  // Marks every line that has been sent so far as outdated, wherever it waits. A socket does not tell when its bytes
  // were sent, so this is the only way to know that a later line is fresh.
  void outdate_requests();

  // Takes new clients from this listener instead. Those that are connected stay.
  void listen_on(hal::FileDescriptor listener);

 private:
  class Acceptor;
  class Connection;
  std::unique_ptr<Acceptor> acceptor_;
};

}  // namespace sterild
