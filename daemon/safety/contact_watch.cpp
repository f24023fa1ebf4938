#include "daemon/safety/contact_watch.hpp"

#include <algorithm>
#include <utility>

namespace sterild::safety {
namespace {

// A full queue may have dropped anything.
bool is_full(std::span<const hal::Edge> edges) { return edges.size() == std::tuple_size_v<hal::EdgeBuffer>; }

}  // namespace

ContactWatch::Reading ContactWatch::read(hal::Input& input, const hal::Clock& clock, Instant at,
                                         Duration longest_gap) noexcept {
  hal::EdgeBuffer buffer;
  auto edges = input.take_edges(buffer);
  auto level = input.read();
  // A contact that has closed between those two calls must not pass for one whose edge was lost.
  if (read_open_ && level == closed_ && edges && edges->empty()) {
    edges = input.take_edges(buffer);
    level = input.read();
  }
  const auto now = clock.now();
  is_readable_ = edges && level;
  if (!is_readable_) {
    read_open_ = true;
    return {Verdict::unreadable, {{std::exchange(accounted_to_, now), now}}};
  }
  calm_at_ = std::min(std::max(calm_at_, now) + edge_allowance() * std::ssize(*edges),
                      now + 2 * storm_edges * edge_allowance());

  const bool stalled = now - accounted_to_ > longest_gap;
  Reading reading{.verdict = judge(*edges, *level, now, stalled), .had_edges = !edges->empty()};
  if (reading.verdict == Verdict::open || read_open_) reading.opening = opening_in(*edges, *level, now);
  reading.reads_open = read_open_ = *level != closed_;
  // A stall may have come at any point since `at`, so a closed contact is vouched for only up to `at`.
  accounted_to_ = read_open_ ? now : at;
  return reading;
}

cycle::Opening ContactWatch::opening_in(std::span<const hal::Edge> edges, Level level, Instant now) const noexcept {
  cycle::Opening opening{accounted_to_, now};
  if (edges.empty() || is_full(edges) || edges.back().at > now) return opening;
  if (!read_open_ && edges.front().level != closed_) opening.from = std::max(opening.from, edges.front().at);
  if (level == closed_ && edges.back().level == closed_) opening.until = edges.back().at;
  return opening;
}

ContactWatch::Verdict ContactWatch::judge(std::span<const hal::Edge> edges, Level level, Instant now,
                                          bool stalled) noexcept {
  bool opened = is_full(edges);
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
      judge_pulse(stalled ? Duration::max() : now - edge.at);  // the pulse was over before the kernel read its level
    }
    closing_edge_due_ = edge.level != closed_;
  }

  if (level != closed_) {
    closing_edge_due_ = true;
    return Verdict::open;
  }
  if (opened_at != never) judge_pulse(now - opened_at);
  return opened ? Verdict::open : Verdict::closed;
}

}  // namespace sterild::safety
