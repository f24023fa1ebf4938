#include "daemon/loop/stderr_log.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <condition_variable>
#include <cstdio>
#include <deque>
#include <mutex>

#include "daemon/values/dates.hpp"
#include "daemon/values/quoting.hpp"
#include "hal/time.hpp"

namespace sterild {

// JOURNAL_STREAM may be inherited from a parent with another standard error, so its device and inode are compared.
bool stderr_is_the_journal() {
  const char* stream = ::secure_getenv("JOURNAL_STREAM");
  struct stat status {};
  return stream != nullptr && ::fstat(STDERR_FILENO, &status) == 0 &&
         stream == fmt::format("{}:{}", status.st_dev, status.st_ino);
}

struct StderrLog::Queue {
  static constexpr std::size_t most_lines = 512;

  std::mutex mutex;
  std::condition_variable changed;
  std::deque<std::string> lines;
  bool is_closed = false;
  bool is_drained = false;

  void write_until_closed() {
    std::unique_lock lock{mutex};
    while (changed.wait(lock, [this] { return is_closed || !lines.empty(); }), !lines.empty()) {
      const auto line = std::move(lines.front());
      lines.pop_front();
      lock.unlock();
      static_cast<void>(std::fwrite(line.data(), 1, line.size(), stderr));
      lock.lock();
    }
    is_drained = true;
    changed.notify_all();
  }
};

StderrLog::StderrLog() : queue_{std::make_shared<Queue>()}, writer_{&Queue::write_until_closed, queue_} {}

StderrLog::~StderrLog() {
  if (writer_.joinable()) static_cast<void>(close());
}

// The journal has its own clock, and takes a line's priority from its prefix.
void StderrLog::write(Severity severity, std::string_view message) {
  const auto level = static_cast<std::size_t>(severity);
  const auto now = std::chrono::system_clock::now();
  const auto prefix = to_journal_ ? std::array{"<6>", "<4>", "<3>"}[level]
                                  : fmt::format("{}.{:03} {}: ", format_local(now), now.time_since_epoch() / 1ms % 1000,
                                                std::array{"info", "warning", "error"}[level]);
  auto line = prefix + text::escaped(message) + '\n';
  const std::scoped_lock lock{queue_->mutex};
  if (queue_->lines.size() == Queue::most_lines) queue_->lines.pop_front();
  queue_->lines.push_back(std::move(line));
  queue_->changed.notify_all();
}

bool StderrLog::close() {
  std::unique_lock lock{queue_->mutex};
  queue_->is_closed = true;
  queue_->changed.notify_all();
  const bool in_time = queue_->changed.wait_for(lock, 1s, [this] { return queue_->is_drained; });
  lock.unlock();
  in_time ? writer_.join() : writer_.detach();
  return in_time;
}

}  // namespace sterild
