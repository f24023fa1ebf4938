#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "daemon/cabinet/cabinet.hpp"

namespace sterild {

// The service manager's end: see sd_notify(3).
struct ServiceManager {
  std::function<void(const std::string&)> notify;
  std::optional<Duration> watchdog;

  // The manager that the environment names. Outside systemd, its notices go nowhere.
  [[nodiscard]] static ServiceManager systemd();
};

// Tells the service manager that the daemon is ready, what it is doing, and that it is alive. The main thread gives
// each sign of life, and only while the safety thread keeps its own appointments, so either one's hanging starves the
// watchdog.
class Supervisor {
 public:
  Supervisor(ServiceManager manager, EventLoop& loop, Cabinet& cabinet, const safety::Link& link);

 private:
  void feed_watchdog();

  ServiceManager manager_;
  EventLoop& loop_;
  const safety::Link& link_;
  std::string told_;

  std::unique_ptr<Timer> timer_;
};

}  // namespace sterild
