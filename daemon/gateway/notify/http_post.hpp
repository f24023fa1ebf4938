#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "hal/time.hpp"

namespace sterild::gateway::notify {

struct Post {
  std::string url;
  std::vector<std::string> headers;  // whole lines
  std::string json;
};

// A post that was not taken. Its message has nothing of the address.
struct NotDelivered : std::runtime_error {
  explicit NotDelivered(const std::string& why, Duration least_wait = {}) : std::runtime_error{why}, wait{least_wait} {}

  Duration wait;  // before the next attempt; Duration::max() if the receiver wants no more
};

// Posts to one receiver, and keeps the connection in between. It follows no redirect.
class HttpPoster {
 public:
  static constexpr Duration patience = 15s;

  // Blocks, and throws NotDelivered unless the answer is 2xx.
  void send(const Post& post);
  // Any thread may call this, to end what is being sent within a second.
  void give_up() { is_given_up_ = true; }

 private:
  std::shared_ptr<void> curl_;
  std::atomic<bool> is_given_up_ = false;
};

}  // namespace sterild::gateway::notify
