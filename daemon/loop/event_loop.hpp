#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "hal/clock.hpp"

namespace sterild {

using Task = std::function<void()>;
// A callback that is told what is wrong with a part, or nullopt when nothing is. The same news may come more than once.
using OnProblem = std::function<void(std::optional<std::string>)>;

// A timer runs its task once after each set(). Destroying the timer cancels it, and the task itself may do that.
class Timer : public Interface {
 public:
  // Replaces the earlier setting. `never` cancels.
  virtual void set(Instant when) = 0;
};

// A watch runs its task whenever a descriptor is readable, until the watch is destroyed.
class Watch : public Interface {};

// A port at 8N1 with no flow control. It is held exclusively until this object is destroyed, which its callbacks may
// do. It may take a while to open: OnBytes is then called with no bytes once it has, or OnFailure if it can't.
class SerialPort : public Interface {
 public:
  using OnBytes = std::function<void(std::string_view)>;
  using OnFailure = std::function<void(std::string why)>;

  [[nodiscard]] virtual bool is_open() const { return true; }

  // Writes the bytes in one piece, without blocking. What does not fit is lost, as it might be on the wire.
  virtual void write(std::string_view bytes) = 0;

  // Whether bytes have arrived that OnBytes has not been given yet.
  [[nodiscard]] virtual bool has_input() = 0;
};

// Does what may block, one job after another, away from the loop. What a job returns is then run on the loop. A job may
// outlive the worker, if it hangs, so it must own all that it uses; what it returns is never run after the worker is
// gone.
class Worker : public Interface {
 public:
  virtual void run(std::function<Task()> job) = 0;
};

// The main thread's clock, timers and workers. Tests replace it with a loop on a fake clock.
class EventLoop : public Interface {
 public:
  [[nodiscard]] virtual const hal::Clock& clock() const = 0;
  [[nodiscard]] virtual std::unique_ptr<Timer> timer(Task task) = 0;

  // The task runs again and again while the descriptor has something unread. The descriptor must outlive the watch.
  [[nodiscard]] virtual std::unique_ptr<Watch> watch(int fd, Task task) = 0;

  [[nodiscard]] virtual std::unique_ptr<Worker> worker(const char* name) = 0;

  // May throw hal::Error.
  [[nodiscard]] virtual std::unique_ptr<SerialPort> open_serial(const std::string& path, unsigned baud,
                                                                SerialPort::OnBytes on_bytes,
                                                                SerialPort::OnFailure on_failure) = 0;

  [[nodiscard]] Instant now() const { return clock().now(); }
};

}  // namespace sterild
