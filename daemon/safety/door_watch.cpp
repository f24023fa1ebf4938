#include "daemon/safety/door_watch.hpp"

#include <algorithm>

namespace sterild::safety {

DoorWatch::DoorWatch(hal::Chip& chip, const hal::Clock& clock, InputLine line)
    : clock_{clock}, closed_{line.active}, input_{chip.request_input(line.pin, line.pull, "door")} {}

DoorWatch::Reading DoorWatch::read() noexcept {
  hal::EdgeBuffer buffer;
  const auto edges = input_->take_edges(buffer);
  const auto level = input_->read();
  if (!edges || !level) return Reading::unreadable;
  const auto now = clock_.now();
  calm_at_ =
      std::min(std::max(calm_at_, now) + edge_allowance * std::ssize(*edges), now + 2 * storm_edges * edge_allowance);
  const auto reading = judge(*edges, *level, now);
  if (reading == Reading::closed) {
    closed_until_ = now;
  } else if (!edges->empty() && edges->size() < buffer.size() && edges->front().level != closed_ &&
             edges->front().at <= now) {
    closed_until_ = std::max(closed_until_, edges->front().at);
  }
  return reading;
}

DoorWatch::Reading DoorWatch::judge(std::span<const hal::Edge> edges, Level level, Instant now) noexcept {
  bool opened = edges.size() == std::tuple_size_v<hal::EdgeBuffer>;  // a full queue may have dropped anything
  const auto judge_pulse = [&](Duration longest_possible) {
    if (longest_possible >= 0ns && longest_possible < noise_limit) {
      ++noise_pulses_;
    } else {
      opened = true;
    }
  };

  auto opened_at = never;
  for (const auto& edge : edges) {
    if (edge.level != closed_) {
      opened_at = std::min(opened_at, edge.at);
    } else if (opened_at != never) {
      judge_pulse(edge.at - opened_at);
      opened_at = never;
    } else if (!closing_edge_due_) {
      judge_pulse(now - edge.at);  // it was over before the kernel looked at the level
    }
    closing_edge_due_ = edge.level != closed_;
  }

  if (level != closed_) {
    closing_edge_due_ = true;
    return Reading::open;
  }
  if (opened_at != never) judge_pulse(now - opened_at);
  return opened ? Reading::open : Reading::closed;
}

}  // namespace sterild::safety
