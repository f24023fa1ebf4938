#pragma once

#include <functional>
#include <memory>

#include "daemon/client/client.hpp"
#include "daemon/loop/event_loop.hpp"

namespace sterild::gateway {

// The gateway's calls to the daemon. They wait in lanes, each with a thread and a connection of its own, so that no
// query holds up `stop`. Commands share a lane, so that a `start` is never overtaken by the `stop` that followed it.
class Uplink {
 public:
  static constexpr std::size_t most_waiting = 32;    // in each lane
  static constexpr std::size_t room_for_stops = 16;  // beyond that
  // A start or resume that has waited this long, in the kernel and here, is no longer fresh.
  static constexpr Duration longest_wait_for_light = 750ms;

  struct Errand {
    protocol::Reach reach = protocol::Reach::views;
    protocol::Voucher by;
    Instant asked_at;
    // Runs on the lane's thread, so it must own all that it uses. What it returns is run on the loop.
    std::function<Task(client::Client&)> work;
    // Is told what `work` threw, or why it was not run.
    std::function<void(const Refused&)> on_refusal;
  };

  Uplink(EventLoop& loop, const std::filesystem::path& socket);

  void send(Errand errand);

 private:
  struct Lane {
    std::shared_ptr<client::Client> client;
    std::unique_ptr<Worker> worker;
    std::size_t waiting = 0;
  };

  Lane commands_;
  Lane queries_;
  Lane simulation_;
};

}  // namespace sterild::gateway
