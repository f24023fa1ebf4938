#include "daemon/cabinet/savers.hpp"

#include <utility>

namespace sterild {

void Savers::save(const Status& status, Duration patience, Done done) {
  const auto place = waits_.insert(waits_.end(), std::make_shared<Wait>(Wait{savers_.size()}));
  auto& wait = **place;
  wait.end = loop_.timer([this, place, tell = std::move(done)] {
    const auto ended = std::move(*place);
    waits_.erase(place);
    tell(ended->unanswered == 0 && ended->all_saved);
  });
  wait.end->set(loop_.now() + patience);

  for (const auto& saver : savers_) {
    saver(status, [this, if_waiting = std::weak_ptr{*place}](bool saved) {
      const auto waiting = if_waiting.lock();
      if (!waiting) return;
      waiting->all_saved = waiting->all_saved && saved;
      if (--waiting->unanswered == 0) waiting->end->set(loop_.now());
    });
  }
}

}  // namespace sterild
