#pragma once

#include "daemon/gateway/mqtt/channel.hpp"

namespace sterild::gateway::mqtt {

// Publishes the signed end of the records' chain, so that a subscriber can keep it out of the cabinet's reach.
class CheckpointTopic {
 public:
  explicit CheckpointTopic(const Channel& channel) : channel_{channel} { look(); }

  // Call this whenever there are new records.
  void look();

 private:
  void take(const std::optional<protocol::Checkpoint>& checkpoint);

  const Channel& channel_;
  std::optional<std::int64_t> published_entries_;
  bool is_looking_ = false;
  bool wants_look_ = false;
};

}  // namespace sterild::gateway::mqtt
