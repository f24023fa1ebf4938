#pragma once

#include "daemon/gateway/mqtt/session.hpp"
#include "daemon/gateway/uplink.hpp"

namespace sterild::gateway::mqtt {

// What the parts that serve one session share. They are made when it begins and destroyed when it ends, so nothing of
// one session is left over for the next.
struct Channel {
  Session& session;
  std::string cabinet;  // its id
  std::string topic;
  protocol::Voucher by;
  Uplink& uplink;
  EventLoop& loop;
  Log& log;
  std::shared_ptr<const void> life = std::make_shared<bool>();

  // Has the daemon asked on a lane's thread. What `work` returns, or else `on_refusal`, runs only if the session lasts.
  void ask(protocol::Reach reach, std::function<Task(client::Client&)> work,
           std::function<void(const Refused&)> on_refusal) const {
    const std::weak_ptr alive{life};
    uplink.send({reach, by, loop.now(),
                 [alive, run = std::move(work)](client::Client& client) -> Task {
                   return [alive, result = run(client)] {
                     if (!alive.expired()) result();
                   };
                 },
                 [alive, tell = std::move(on_refusal)](const Refused& refused) {
                   if (!alive.expired()) tell(refused);
                 }});
  }
};

}  // namespace sterild::gateway::mqtt
