#include "daemon/loop/asio_loop.hpp"

#include <asio/io_context.hpp>
#include <asio/posix/stream_descriptor.hpp>
#include <asio/steady_timer.hpp>

#include <utility>

namespace sterild {
namespace {

// Asio runs a handler that was already queued even if its wait is then cancelled. So each handler holds a weak
// pointer, which its owner lets expire.

class AsioTimer final : public Timer {
 public:
  AsioTimer(asio::io_context& context, Task task) : timer_{context}, task_{std::move(task)} {}

  void set(Instant when) override {
    armed_.reset();
    timer_.cancel();
    if (when == never) return;
    armed_ = std::make_shared<Task>(task_);
    timer_.expires_at(when);
    timer_.async_wait([armed = std::weak_ptr{armed_}](std::error_code /*cancelled*/) {
      if (const auto task = armed.lock()) (*task)();
    });
  }

 private:
  asio::steady_timer timer_;
  Task task_;
  std::shared_ptr<Task> armed_;
};

class AsioWatch final : public Watch {
 public:
  AsioWatch(asio::io_context& context, int fd, Task task)
      : descriptor_{context, fd}, task_{std::make_shared<Task>(std::move(task))} {
    wait();
  }
  ~AsioWatch() override { descriptor_.release(); }

 private:
  void wait() {
    descriptor_.async_wait(asio::posix::descriptor_base::wait_read,
                           [this, alive = std::weak_ptr{task_}](std::error_code /*error*/) {
                             if (const auto task = alive.lock()) (*task)();
                             if (!alive.expired()) wait();
                           });
  }

  asio::posix::stream_descriptor descriptor_;
  std::shared_ptr<Task> task_;
};

}  // namespace

AsioLoop::AsioLoop() : context_{std::make_unique<asio::io_context>(1)} {}

AsioLoop::~AsioLoop() = default;

std::unique_ptr<Timer> AsioLoop::timer(Task task) { return std::make_unique<AsioTimer>(*context_, std::move(task)); }

std::unique_ptr<Watch> AsioLoop::watch(int fd, Task task) {
  return std::make_unique<AsioWatch>(*context_, fd, std::move(task));
}

void AsioLoop::run() {
  context_->run();
  const auto give_up_at = now() + 100ms;
  do {
    context_->restart();
  } while (context_->poll_one() > 0 && now() < give_up_at);
}

void AsioLoop::stop() { context_->stop(); }

}  // namespace sterild
