#pragma once

#include <memory>
#include <set>

#include "daemon/api/peer.hpp"

namespace sterild {

// The clients that hear of each new status. However fast statuses are made, they are sent no faster than a client can
// be expected to read them, so that none is dropped for falling behind.
class Subscribers {
 public:
  // After this many at once, one status is sent in each period, and it is the latest. The first that gives a cycle's
  // outcome is always sent.
  static constexpr int longest_flurry = 20;
  static constexpr Duration period = 20ms;

  explicit Subscribers(EventLoop& loop);

  void add(const std::shared_ptr<Peer>& peer);
  void tell(const Status& status);

 private:
  void send_latest();
  void forget_those_gone();

  EventLoop& loop_;
  std::set<std::weak_ptr<Peer>, std::owner_less<>> peers_;
  Status latest_;
  Instant rested_at_;  // when a whole flurry will be allowed again
  std::unique_ptr<Timer> next_;
};

}  // namespace sterild
