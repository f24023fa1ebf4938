#pragma once

#include <memory>

#include "daemon/loop/event_loop.hpp"
#include "hal/linux/system_clock.hpp"

namespace asio {
class io_context;  // NOLINT(readability-identifier-naming): Asio's own name
}

namespace sterild {

class AsioLoop final : public EventLoop {
 public:
  AsioLoop();
  ~AsioLoop() override;

  [[nodiscard]] const hal::Clock& clock() const override { return clock_; }
  void consult(hal::HardwareClock chip) { clock_.consult(std::move(chip)); }
  [[nodiscard]] std::unique_ptr<Timer> timer(Task task) override;
  [[nodiscard]] std::unique_ptr<Watch> watch(int fd, Task task) override;
  [[nodiscard]] std::unique_ptr<Worker> worker(const char* name) override;
  [[nodiscard]] std::unique_ptr<SerialPort> open_serial(const std::string& path, unsigned baud,
                                                        SerialPort::OnBytes on_bytes,
                                                        SerialPort::OnFailure on_failure) override;

  [[nodiscard]] asio::io_context& context() { return *context_; }

  // Runs until stop(), and then briefly more, so that last messages reach their clients.
  void run();
  void stop();

 private:
  hal::SystemClock clock_;
  std::unique_ptr<asio::io_context> context_;
};

}  // namespace sterild
