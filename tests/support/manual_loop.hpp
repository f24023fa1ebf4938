#pragma once

#include <list>
#include <memory>
#include <set>

#include "daemon/loop/event_loop.hpp"
#include "hal/mock/manual_clock.hpp"

namespace sterild::test {

// An event loop on a fake clock. Descriptors are real, and are served before time moves on.
class ManualLoop final : public EventLoop {
 public:
  [[nodiscard]] const hal::Clock& clock() const override { return clock_; }
  [[nodiscard]] std::unique_ptr<Timer> timer(Task task) override;
  [[nodiscard]] std::unique_ptr<Watch> watch(int fd, Task task) override;
  [[nodiscard]] std::unique_ptr<SerialPort> open_serial(const std::string& path, unsigned baud,
                                                        SerialPort::OnBytes on_bytes,
                                                        SerialPort::OnFailure on_failure) override {
    return serial_ports(path, baud, std::move(on_bytes), std::move(on_failure));
  }

  std::function<std::unique_ptr<SerialPort>(const std::string&, unsigned, SerialPort::OnBytes, SerialPort::OnFailure)>
      serial_ports;

  [[nodiscard]] std::unique_ptr<Worker> worker(const char* name) override;

  // Workers of these names do nothing for now.
  std::set<std::string> stalled;

  [[nodiscard]] mock::ManualClock& manual_clock() { return clock_; }
  void run_for(Duration time);

 private:
  struct Source {
    Task task;
    Instant due = never;
    int fd = -1;
  };
  class ManualTimer;
  class ManualWatch;
  class ManualWorker;

  bool serve_a_descriptor();
  bool serve_a_timer(Instant until);

  mock::ManualClock clock_;
  std::list<std::weak_ptr<Source>> sources_;
};

}  // namespace sterild::test
