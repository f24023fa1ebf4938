#include "daemon/service/supervisor.hpp"

#include <fmt/core.h>
#include <systemd/sd-daemon.h>

#include <utility>

#include "daemon/protocol/words.hpp"

namespace sterild {
namespace {

// A stop waits out the afterglow, which may be set to a minute. A relay that may be on earns no delay of SIGKILL.
std::string_view stop_notice(const Status& status) {
  if (!status.stopping) return "";
  return status.lamp && !status.relay ? "STOPPING=1\nEXTEND_TIMEOUT_USEC=75000000\n" : "STOPPING=1\n";
}

std::string notice_of(const Status& status) {
  if (status.fault) return fmt::format("{}STATUS=FAULT: {}", stop_notice(status), explain(status.fault->fault));
  return fmt::format("{}STATUS={}, lamp {}, door {}{}", stop_notice(status), name_of(status.phase),
                     status.lamp ? "ON" : "off", name_of(status.door),
                     status.shows_unfinished() ? "; the last cycle was NOT FINISHED" : "");
}

}  // namespace

ServiceManager ServiceManager::systemd() {
  ServiceManager manager{[](const std::string& message) { ::sd_notify(0, message.c_str()); }};
  if (std::uint64_t microseconds = 0; ::sd_watchdog_enabled(0, &microseconds) > 0)
    manager.watchdog = 1us * static_cast<std::int64_t>(microseconds);
  return manager;
}

Supervisor::Supervisor(ServiceManager manager, EventLoop& loop, Cabinet& cabinet, const safety::Link& link)
    : manager_{std::move(manager)}, loop_{loop}, link_{link}, timer_{loop.timer([this] { feed_watchdog(); })} {
  cabinet.observe([this](const Status& status) {
    if (auto notice = notice_of(status); notice != told_) manager_.notify(told_ = std::move(notice));
  });
  cabinet.send(cycle::Query{}, [this](const Cabinet::Answer& /*answer*/) {
    manager_.notify("READY=1");
    if (manager_.watchdog) timer_->set(next_beat(loop_.now(), *manager_.watchdog / 4));
  });
}

void Supervisor::feed_watchdog() {
  constexpr auto forgiven_lateness = 100ms;
  if (loop_.now() < link_.runs_by() + forgiven_lateness) manager_.notify("WATCHDOG=1");
  timer_->set(next_beat(loop_.now(), *manager_.watchdog / 4));
}

}  // namespace sterild
