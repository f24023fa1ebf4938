#pragma once

#include "tests/system/daemon_fixture.hpp"

namespace sterild::test {

// The real binaries, with `sterilctl` in a terminal.
struct TerminalFixture : DaemonFixture {
  void TearDown() override {
    tmux({"kill-server"});
    DaemonFixture::TearDown();
  }

  std::string tmux(const Arguments& arguments) const {
    return run(Arguments{"tmux", "-u", "-S", scratch.path("tmux"), "-f", "/dev/null"} + arguments).out;
  }
  [[nodiscard]] std::string screen() const { return tmux({"capture-pane", "-p"}); }

  // Runs the command, and types what `answer` gives for each question. Returns the screen, with the exit code.
  std::string converse(const std::string& command, const std::function<std::string(const std::string&)>& answer) const {
    tmux({"new-session", "-d", "-x", "80", "-y", "300",
          std::string{sterilctl} + " --socket " + socket + " " + command + "; echo exit $?; read x"});
    std::string shown;
    std::size_t answered = 0;
    const auto asks_or_ends = [&] {
      shown = screen();
      shown.erase(shown.find_last_not_of('\n') + 1);
      return (shown.ends_with("\n>") && shown.size() > answered + 2) || shown.find("\nexit ") != std::string::npos;
    };
    for (; eventually(asks_or_ends) && shown.ends_with("\n>"); answered = shown.size())
      tmux({"send-keys", answer(shown.substr(answered)), "Enter"});
    return shown;
  }
};

}  // namespace sterild::test
