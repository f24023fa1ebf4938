#include "daemon/loop/stderr_log.hpp"

#include <spdlog/async.h>
#include <spdlog/sinks/stdout_color_sinks.h>

#include <future>
#include <thread>

#include "displays/text/unicode.hpp"
#include "hal/time.hpp"

namespace sterild {

struct StderrLog::Parts {
  static constexpr std::size_t queued_lines = 512;

  std::shared_ptr<spdlog::details::thread_pool> pool = std::make_shared<spdlog::details::thread_pool>(queued_lines, 1);
  std::shared_ptr<spdlog::async_logger> logger =
      std::make_shared<spdlog::async_logger>("sterild", std::make_shared<spdlog::sinks::stderr_color_sink_mt>(), pool,
                                             spdlog::async_overflow_policy::overrun_oldest);
};

StderrLog::StderrLog() : parts_{std::make_unique<Parts>()} {
  parts_->logger->set_pattern("%Y-%m-%d %H:%M:%S.%e %^%l%$: %v");
}

StderrLog::~StderrLog() = default;

void StderrLog::write(Severity severity, std::string_view message) {
  auto level = spdlog::level::info;
  if (severity == Severity::warning) level = spdlog::level::warn;
  if (severity == Severity::error) level = spdlog::level::err;
  parts_->logger->log(level, text::escaped(message));
}

bool StderrLog::close() {
  std::packaged_task<void()> drain{[parts = std::move(parts_)]() mutable { parts.reset(); }};
  const auto drained = drain.get_future();
  std::thread draining{std::move(drain)};
  const bool in_time = drained.wait_for(1s) == std::future_status::ready;
  in_time ? draining.join() : draining.detach();
  return in_time;
}

}  // namespace sterild
