#pragma once

#include "daemon/gateway/mqtt/channel.hpp"

namespace sterild::gateway::mqtt {

// Passes JSON-RPC requests on to the daemon, and publishes the answers.
//
// A message does not say when it was sent. But the broker sends in order, so a message that follows the answer to a
// probe is younger than that probe. While the cabinet would accept a start or resume, the gateway keeps probing, and it
// passes on only one that it can prove to be young, and to have come after the arming.
class CommandTopic {
 public:
  static constexpr Duration probe_period = 1s;
  static constexpr Duration oldest_start = 2500ms;
  static constexpr std::size_t largest_request = std::size_t{16} * 1024;
  // While the broker has this much to acknowledge, requests still act, but get no answer.
  static constexpr std::size_t largest_backlog = std::size_t{512} * 1024;

  explicit CommandTopic(const Channel& channel);

  // Nullopt says that the status is unknown. Call this before the status is published, so that the probe goes first.
  void follow(const std::optional<json::Value>& status);

 private:
  // A stretch of time in which the cabinet would accept a start or resume, all in one epoch.
  struct Opening {
    std::int64_t epoch = 0;
    std::optional<Instant> proven_at;  // when the last probe that has been answered was sent
  };

  void probe();
  void serve(const Message& message);
  void pass_on(protocol::Request request);
  void reply(const std::string& line);

  const Channel& channel_;
  std::shared_ptr<Opening> opening_;
  std::optional<std::string> remote_refusal_;
  std::unique_ptr<Timer> next_probe_;
};

}  // namespace sterild::gateway::mqtt
