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

  // From the environment. Outside systemd it does nothing.
  [[nodiscard]] static ServiceManager systemd();
};

// Tells the service manager that the daemon is ready, what it is doing, and that it is alive. Each sign of life is the
// safety thread's answer to the main thread's question, so either one's hanging starves the watchdog.
class Supervisor {
 public:
  Supervisor(ServiceManager manager, EventLoop& loop, Cabinet& cabinet);

 private:
  void ask();

  ServiceManager manager_;
  EventLoop& loop_;
  Cabinet& cabinet_;
  std::string told_;
  bool ready_ = false;
  std::unique_ptr<Timer> timer_;
};

}  // namespace sterild
