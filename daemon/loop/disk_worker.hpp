#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "daemon/loop/event_loop.hpp"

namespace sterild {

// A worker that notices when its disk has stopped answering.
class DiskWorker {
 public:
  static constexpr Duration patience = 2s;

  // A job that is long, and not stuck, is no stall if `has_progressed` says so.
  DiskWorker(EventLoop& loop, const char* name, Task on_stall, std::function<bool()> has_progressed = {})
      : loop_{loop},
        stall_timer_{loop.timer([this, tell = std::move(on_stall), is_alive = std::move(has_progressed)] {
          if (is_alive && is_alive()) return stall_timer_->set(loop_.now() + patience);
          stalled_ = true;
          tell();
        })},
        worker_{loop.worker(name)} {}

  // Runs the job as Worker::run() does, and times it.
  void run(std::function<Task()> job) {
    if (jobs_under_way_++ == 0) stall_timer_->set(loop_.now() + patience);
    worker_->run([this, work = std::move(job)]() -> Task {
      return [this, result = work()] {
        stalled_ = false;
        stall_timer_->set(--jobs_under_way_ == 0 ? never : loop_.now() + patience);
        result();
      };
    });
  }

  // True from when a job has taken longer than `patience` until any job ends.
  [[nodiscard]] bool is_stalled() const { return stalled_; }

 private:
  EventLoop& loop_;
  unsigned jobs_under_way_ = 0;
  bool stalled_ = false;
  std::unique_ptr<Timer> stall_timer_;
  std::unique_ptr<Worker> worker_;
};

}  // namespace sterild
