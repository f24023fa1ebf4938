#include "daemon/loop/stderr_log.hpp"

#include <spdlog/async.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <future>
#include <thread>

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

struct StderrLog::Parts {
  static constexpr std::size_t queued_lines = 512;

  bool to_journal = stderr_is_the_journal();
  std::shared_ptr<spdlog::details::thread_pool> pool = std::make_shared<spdlog::details::thread_pool>(queued_lines, 1);
  std::shared_ptr<spdlog::async_logger> logger =
      std::make_shared<spdlog::async_logger>("sterild", std::make_shared<spdlog::sinks::stderr_color_sink_mt>(), pool,
                                             spdlog::async_overflow_policy::overrun_oldest);
};

StderrLog::StderrLog() : parts_{std::make_unique<Parts>()} {
  parts_->logger->set_pattern(parts_->to_journal ? "%v" : "%Y-%m-%d %H:%M:%S.%e %^%l%$: %v");
}

StderrLog::~StderrLog() = default;

void StderrLog::write(Severity severity, std::string_view message) {
  auto level = spdlog::level::info;
  if (severity == Severity::warning) level = spdlog::level::warn;
  if (severity == Severity::error) level = spdlog::level::err;
  // The journal has its own clock, and takes a line's priority from this prefix.
  const auto* priority = std::array{"<6>", "<4>", "<3>"}[static_cast<std::size_t>(severity)];
  parts_->logger->log(level, (parts_->to_journal ? priority : "") + text::escaped(message));
}

bool StderrLog::close() {
  std::packaged_task<void()> drain{[parts = std::move(parts_)]() mutable {
    parts->pool.reset();  // joins the pool's thread, before the logger is freed
    parts.reset();
  }};
  const auto drained = drain.get_future();
  std::thread draining{std::move(drain)};
  const bool in_time = drained.wait_for(1s) == std::future_status::ready;
  in_time ? draining.join() : draining.detach();
  return in_time;
}

}  // namespace sterild
