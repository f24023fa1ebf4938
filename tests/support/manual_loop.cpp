#include "tests/support/manual_loop.hpp"

#include <poll.h>

#include <utility>
#include <vector>

namespace sterild::test {

class ManualLoop::ManualTimer final : public Timer {
 public:
  explicit ManualTimer(std::shared_ptr<Source> source) : source_{std::move(source)} {}
  void set(Instant when) override { source_->due = when; }

 private:
  std::shared_ptr<Source> source_;
};

class ManualLoop::ManualWatch final : public Watch {
 public:
  explicit ManualWatch(std::shared_ptr<Source> source) : source_{std::move(source)} {}
  ~ManualWatch() override { source_->fd = -1; }  // its task may be running, and may run the loop

 private:
  std::shared_ptr<Source> source_;
};

class ManualLoop::ManualWorker final : public Worker {
 public:
  ManualWorker(ManualLoop& loop, const char* name) : loop_{loop}, name_{name}, timer_{loop.timer([this] { work(); })} {}

  void run(std::function<Task()> job) override {
    jobs_.push_back(std::move(job));
    timer_->set(loop_.now());
  }

 private:
  void work() {
    if (loop_.stalled.contains(name_)) return timer_->set(loop_.now() + 100ms);
    for (const auto& job : std::exchange(jobs_, {})) job()();
  }

  ManualLoop& loop_;
  std::string name_;
  std::vector<std::function<Task()>> jobs_;
  std::unique_ptr<Timer> timer_;
};

std::unique_ptr<Worker> ManualLoop::worker(const char* name) { return std::make_unique<ManualWorker>(*this, name); }

std::unique_ptr<Timer> ManualLoop::timer(Task task) {
  auto source = std::make_shared<Source>(Source{std::move(task)});
  sources_.push_back(source);
  return std::make_unique<ManualTimer>(source);
}

std::unique_ptr<Watch> ManualLoop::watch(int fd, Task task) {
  auto source = std::make_shared<Source>(Source{std::move(task), never, fd});
  sources_.push_back(source);
  return std::make_unique<ManualWatch>(source);
}

void ManualLoop::run_for(Duration time) {
  const auto until = now() + time;
  while (serve_a_descriptor() || serve_a_timer(std::max(until, now())))  // a task may have moved the clock
    sources_.remove_if([](const auto& source) { return source.expired(); });
  clock_.wait_until(until);
}

bool ManualLoop::serve_a_descriptor() {
  std::vector<std::shared_ptr<Source>> watched;
  std::vector<pollfd> polled;
  for (const auto& weak : sources_) {
    if (auto source = weak.lock(); source && source->fd >= 0) {
      polled.push_back({source->fd, POLLIN, 0});
      watched.push_back(std::move(source));
    }
  }
  if (::poll(polled.data(), polled.size(), 0) <= 0) return false;
  std::size_t ready = 0;
  while (polled[ready].revents == 0) ++ready;
  watched[ready]->task();
  return true;
}

bool ManualLoop::serve_a_timer(Instant until) {
  std::shared_ptr<Source> first;
  for (const auto& weak : sources_) {
    if (auto source = weak.lock(); source && source->due <= until && (!first || source->due < first->due))
      first = source;
  }
  if (!first) return false;
  clock_.wait_until(std::exchange(first->due, never));
  first->task();
  return true;
}

}  // namespace sterild::test
