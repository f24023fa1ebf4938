#pragma once

#include <random>

#include "hal/error.hpp"
#include "tests/support/http.hpp"
#include "tests/support/process.hpp"

namespace sterild::test {

// A server that is not ours, on a free port of loopback. The port is below those that the kernel hands out, so that no
// connection takes it while the server is away.
class LocalServer {
 public:
  using Command = std::function<Arguments(const LocalServer&)>;

  explicit LocalServer(Command command) : command_{std::move(command)} {
    while (port == 0 || is_listening()) port = 10000 + static_cast<int>(std::random_device{}() % 20000);
    start();
  }

  // A second start is on the same port, and follows a SIGKILL.
  void start() {
    process.reset();
    process.emplace(command_(*this));
    if (!eventually([&] { return is_listening() || !process->running(); }) || !process->running())
      throw std::runtime_error{"the server did not start: " + process->err()};
  }

  [[nodiscard]] std::string address() const { return "127.0.0.1:" + std::to_string(port); }

  Scratch scratch;
  int port = 0;
  std::optional<Process> process;

 private:
  [[nodiscard]] bool is_listening() const try {
    const HttpConnection connection{port};
    return true;
  } catch (const hal::Error& /*refused*/) {
    return false;
  }

  Command command_;
};

}  // namespace sterild::test
