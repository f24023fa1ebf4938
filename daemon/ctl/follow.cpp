#include "daemon/ctl/follow.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <tuple>

#include "daemon/ctl/describe.hpp"
#include "daemon/ctl/failure.hpp"
#include "daemon/ctl/terminal.hpp"

namespace sterild::ctl {
namespace {

// Ctrl-C looks as if it had put the lamp off.
extern "C" void say_that_the_cycle_goes_on(int signal_number) {
  constexpr std::string_view message =
      "\nsterilctl: no longer waiting, but THE CYCLE GOES ON; `sterilctl stop` ends it\n";
  std::ignore = ::write(STDERR_FILENO, message.data(), message.size());
  std::ignore = std::signal(signal_number, SIG_DFL);
  std::ignore = std::raise(signal_number);
}

// A bar redrawn in place on a terminal, and a line for each change of state elsewhere.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (terminal_size()) std::cout << std::endl;
  }

  void show(const Json& status) {
    if (const auto size = terminal_size()) {
      std::cout << '\r' << progress_line(status, size->width - 1) << "\x1b[K" << std::flush;
    } else if (auto state = printable(status["state"]); std::exchange(state_, state) != state) {
      std::cout << status_line(status) << std::endl;
    }
  }

 private:
  std::string state_;
};

Json follow(Client& client, Json status, bool quietly) {
  std::optional<Progress> progress;
  if (!quietly) progress.emplace();
  const auto cycle = status["cycle"];
  for (;;) {
    if (progress) progress->show(status);
    if (!status["outcome"].is_null()) return status;
    // Statuses from before the start are still queued.
    do {
      status = client.next_status();
    } while (status["cycle"] != cycle);
  }
}

}  // namespace

void watch(Session& session) {
  std::string shown;
  for (auto status = session.client().call("subscribe");; status = session.client().next_status()) {
    auto line = session.json ? to_line(status) : status_line(status);
    if (line != shown) std::cout << line << std::endl;
    if (!std::cout) throw Failure{Exit::refused, "cannot write to standard output"};
    shown = std::move(line);
  }
}

void start_and_wait(Session& session, const Json& params) {
  auto& client = session.client();
  client.call("subscribe");  // first, so that no ending can be missed
  auto status = client.call("start", params);
  if (std::signal(SIGINT, say_that_the_cycle_goes_on) == SIG_IGN) std::ignore = std::signal(SIGINT, SIG_IGN);

  try {
    status = follow(client, std::move(status), session.json);
  } catch (const Failure& failure) {
    throw Failure{failure.code(), fmt::format("{}; treat the cycle as NOT FINISHED", failure.what())};
  }
  if (session.json) std::cout << to_line(status) << std::endl;
  if (status["outcome"] != "completed")
    throw Failure{Exit::refused, "the cycle did not complete: " + printable(status["outcome"])};
}

}  // namespace sterild::ctl
