#include "hal/mock/line_record.hpp"

#include <algorithm>

namespace sterild::mock {

void LineRecord::observe(const LineEvent& event) noexcept {
  if (!events_.push(event)) ++dropped_;
}

std::vector<LineEvent> LineRecord::take() {
  std::vector<LineEvent> events;
  while (const auto event = events_.pop()) events.push_back(*event);
  std::ranges::stable_sort(events, {}, &LineEvent::at);
  return events;
}

void OnTime::add(const std::vector<LineEvent>& events) {
  for (const auto& event : events) {
    if (!event.changes(line_.pin)) continue;
    if (on_since_) total_ += event.at - *on_since_;
    on_since_.reset();
    if (event.levels.at(line_.pin) == line_.active) {
      on_since_ = event.at;
      ++starts_;
    }
  }
}

}  // namespace sterild::mock
