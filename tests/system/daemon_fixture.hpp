#pragma once

#include <optional>

#include "hal/file_descriptor.hpp"
#include "tests/support/json.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild::test {

// With its newline.
[[nodiscard]] inline std::string request(const std::string& method, const std::string& params = "{}") {
  return R"({"jsonrpc":"2.0","id":1,"method":")" + method + R"(","params":)" + params + "}\n";
}

[[nodiscard]] int lines_with(const std::string& text, const std::string& lines);

// A client that speaks, or fails to speak, the protocol itself.
class RawClient {
 public:
  explicit RawClient(const std::string& socket);

  void send(const std::string& bytes) const;

  // Empty once the daemon has hung up.
  std::string read_line() const;

 private:
  hal::FileDescriptor socket_;
};

// The real binaries, over the real socket.
struct DaemonFixture : testing::Test {
  // A daemon that still runs must stop cleanly, which is where sanitizers speak up.
  void TearDown() override;

  [[nodiscard]] Arguments daemon_command(const std::vector<std::string>& changes = {}) const;
  void launch(Arguments command);
  // Returns once the daemon has finished creating its files, so that a test may tamper with them.
  void boot(const std::vector<std::string>& changes = {});
  Finished stop_daemon();

  [[nodiscard]] Arguments ctl_command(const Arguments& arguments) const {
    return Arguments{sterilctl, "--socket", socket} + arguments;
  }
  Finished ctl(const Arguments& arguments) const { return run(ctl_command(arguments)); }

  // The result of a command that must succeed.
  Json json(const Arguments& arguments) const;

  [[nodiscard]] bool reaches(const std::string& state) const;
  [[nodiscard]] bool lamp() const { return json({"sim", "show"})["relay"]["on"]; }
  [[nodiscard]] bool shows(const std::string& text) const;
  void light() const;
  [[nodiscard]] bool warns_of(const std::string& code, bool present = true) const;
  [[nodiscard]] int logged(const std::string& text) const { return lines_with(text, daemon->err()); }

  Scratch scratch;
  std::string socket = scratch.path("control.sock");
  std::optional<Process> daemon;
};

}  // namespace sterild::test
