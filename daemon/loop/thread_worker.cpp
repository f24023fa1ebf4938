#include <sys/prctl.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include "daemon/loop/asio_loop.hpp"
#include "hal/wakeup.hpp"

namespace sterild {
namespace {

class ThreadWorker final : public Worker {
 public:
  ThreadWorker(EventLoop& loop, const char* name)
      : watch_{loop.watch(shared_->finished.fd(), [this] { collect(); })}, thread_{[shared = shared_, name] {
          ::prctl(PR_SET_NAME, name);
          work(*shared);
        }} {}

  // Waits for the queued jobs to finish, but gives up on a job that hangs.
  ~ThreadWorker() override {
    std::unique_lock lock{shared_->mutex};
    shared_->ending = true;
    shared_->changed.notify_all();
    const bool ended = shared_->changed.wait_for(lock, 2s, [&] { return shared_->ended; });
    lock.unlock();
    ended ? thread_.join() : thread_.detach();
  }

  void run(std::function<Task()> job) override {
    std::unique_lock lock{shared_->mutex};
    shared_->jobs.push_back(std::move(job));
    lock.unlock();  // otherwise the worker would wake only to wait for the mutex
    shared_->changed.notify_all();
  }

 private:
  struct Shared {
    std::mutex mutex;
    std::condition_variable changed;
    std::deque<std::function<Task()>> jobs;
    std::deque<Task> results;
    hal::Wakeup finished;
    bool ending = false;
    bool ended = false;
  };

  static void work(Shared& shared) {
    std::unique_lock lock{shared.mutex};
    for (;;) {
      shared.changed.wait(lock, [&] { return shared.ending || !shared.jobs.empty(); });
      if (shared.jobs.empty()) break;
      auto job = std::move(shared.jobs.front());
      shared.jobs.pop_front();
      lock.unlock();
      auto result = job();
      lock.lock();
      shared.results.push_back(std::move(result));
      lock.unlock();
      shared.finished.signal();
      lock.lock();
    }
    shared.ended = true;
    shared.changed.notify_all();
  }

  void collect() {
    shared_->finished.clear();
    std::unique_lock lock{shared_->mutex};
    const auto results = std::exchange(shared_->results, {});
    lock.unlock();
    for (const auto& result : results) result();
  }

  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
  std::unique_ptr<Watch> watch_;
  std::thread thread_;
};

}  // namespace

std::unique_ptr<Worker> AsioLoop::worker(const char* name) { return std::make_unique<ThreadWorker>(*this, name); }

}  // namespace sterild
