#pragma once

#include <memory>
#include <optional>

#include "daemon/api/claims.hpp"
#include "daemon/api/rpc.hpp"
#include "daemon/api/server.hpp"
#include "daemon/cabinet/cabinet.hpp"
#include "daemon/loop/log.hpp"

namespace sterild {

// Serves a claimed socket for a cabinet. It tells the server which requests are too old to light the lamp, and keeps
// the socket's file in place, so that `stop` stays in reach.
class ServedSocket {
 public:
  static constexpr Duration check_period = 2s;

  ServedSocket(SocketClaim& claim, Instant door_watched_since, const rpc::Dispatcher& dispatcher, AsioLoop& loop,
               Cabinet& cabinet, Log& log);

 private:
  void serve();
  void keep_in_place();

  SocketClaim& claim_;
  const rpc::Dispatcher& dispatcher_;
  AsioLoop& loop_;
  Cabinet& cabinet_;
  Log& log_;
  std::string prefix_;  // of its warnings' codes
  safety::DoorEpoch door_epoch_ = 0;
  bool queue_is_outdated_;  // of the clients that came before there was a server
  std::optional<Server> server_;
  std::unique_ptr<Timer> timer_;
};

}  // namespace sterild
