#pragma once

#include "daemon/gateway/mqtt/channel.hpp"

namespace sterild::gateway::mqtt {

// The status without the numbers that move by themselves. Two statuses with the same outline differ only in progress.
[[nodiscard]] std::string outline_of(const json::Value& status);

// Publishes the status, and whether it may be believed.
class StatusTopic {
 public:
  // A status that differs only in its progress is published this often.
  static constexpr Duration progress_period = 5s;
  // A broker that crashes forgets the will, but not a retained `online`. So that has a life, and both topics are
  // repeated.
  static constexpr Duration repeat_period = 60s;
  static constexpr std::chrono::seconds online_life{150};
  // Beyond this, a slow broker gets only the latest.
  static constexpr std::size_t most_in_flight = 6;

  [[nodiscard]] static Message will_for(const std::string& topic) { return {topic + "/availability", "offline", true}; }

  explicit StatusTopic(const Channel& channel);

  // Nullopt says that the status is unknown.
  void show(std::optional<json::Value> status);
  // Publishes both topics, even if nothing has changed.
  void repeat();

 private:
  void publish();

  const Channel& channel_;
  std::optional<json::Value> status_;
  std::string published_;
  std::string published_outline_;
  Instant published_at_;
  std::size_t in_flight_ = 0;
  std::optional<bool> said_online_;
  bool status_is_refused_ = false;
  std::unique_ptr<Timer> next_repeat_;
};

}  // namespace sterild::gateway::mqtt
