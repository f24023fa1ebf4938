#pragma once

#include <functional>
#include <list>
#include <memory>
#include <vector>

#include "daemon/cabinet/status.hpp"
#include "daemon/loop/event_loop.hpp"

namespace sterild {

// The parts that store something of a status on the disk. The cabinet waits for them before it lights the lamp, and
// before it announces a completion or a fault.
class Savers {
 public:
  using Done = std::function<void(bool saved)>;
  // A saver calls `done` once, now or later. If its disk has hung, that call never comes.
  using Saver = std::function<void(const Status&, Done done)>;

  explicit Savers(EventLoop& loop) : loop_{loop} {}

  void add(Saver saver) { savers_.push_back(std::move(saver)); }
  [[nodiscard]] bool empty() const { return savers_.empty(); }

  // Calls `done` later, from the loop: when every saver has answered, or with false when `patience` has run out.
  void save(const Status& status, Duration patience, Done done);

 private:
  struct Wait {
    std::size_t unanswered = 0;
    bool all_saved = true;
    std::unique_ptr<Timer> end;
  };

  EventLoop& loop_;
  std::vector<Saver> savers_;
  std::list<std::shared_ptr<Wait>> waits_;
};

}  // namespace sterild
