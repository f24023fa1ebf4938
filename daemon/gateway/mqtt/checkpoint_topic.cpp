#include "daemon/gateway/mqtt/checkpoint_topic.hpp"

#include <utility>

namespace sterild::gateway::mqtt {

void CheckpointTopic::look() {
  wants_look_ = std::exchange(is_looking_, true);
  if (wants_look_) return;
  const auto work = [this](client::Client& client) -> Task {
    return [this, latest = client.call(protocol::methods::checkpoint).checkpoint] { take(latest); };
  };
  channel_.ask(protocol::Reach::views, work, [this](const Refused& /*refused*/) { is_looking_ = false; });
}

void CheckpointTopic::take(const std::optional<protocol::Checkpoint>& checkpoint) {
  is_looking_ = false;
  if (checkpoint && std::exchange(published_entries_, checkpoint->entries) != checkpoint->entries)
    channel_.session.publish({channel_.topic + "/checkpoint", json::write(*checkpoint).line(), true});
  if (wants_look_) look();
}

}  // namespace sterild::gateway::mqtt
