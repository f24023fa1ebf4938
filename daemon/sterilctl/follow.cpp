#include "daemon/sterilctl/follow.hpp"

#include <fmt/core.h>

#include <csignal>
#include <iostream>

#include "daemon/loop/signals.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/terminal.hpp"

namespace sterild::cli {
namespace {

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

// Returns the last status of the cycle that it saw: the final one, unless `interrupt_fd` became readable.
Json follow(Client& client, Json status, bool quietly, int interrupt_fd) {
  std::optional<Progress> progress;
  if (!quietly) progress.emplace().show(status);
  while (status["outcome"].is_null()) {
    auto next = client.next_status(interrupt_fd);
    if (!next) break;
    if ((*next)["cycle"] != status["cycle"]) continue;  // those from before the start are still queued
    status = std::move(*next);
    if (progress) progress->show(status);
  }
  return status;
}

}  // namespace

void watch(Session& session) {
  std::string shown;
  for (auto status = session.client().call("subscribe");; status = *session.client().next_status()) {
    auto line = session.json ? to_line(status) : status_line(status);
    if (line != shown) std::cout << line << std::endl;
    if (!std::cout) throw Failure{Exit::refused, "cannot write to standard output"};
    shown = std::move(line);
  }
}

Json run_cycle(Session& session, const Json& params, bool stop_on_exit) {
  const auto signals = catch_stop_signals({SIGHUP});
  if (hal::is_readable(signals.get())) throw Failure{Exit::refused, "interrupted"};  // between two cycles
  auto& client = session.client();
  client.call("subscribe");  // first, so that no ending can be missed
  auto status = client.call("start", params);
  try {
    status = follow(client, std::move(status), session.json, signals.get());
    return status["outcome"].is_null() && stop_on_exit ? client.call("stop") : status;
  } catch (const Failure& failure) {
    throw Failure{failure.code(), fmt::format("{}; treat the cycle as NOT FINISHED", failure.what())};
  }
}

void insist_on_completion(const Json& status) {
  // Ctrl-C looks as if it had put the lamp off.
  if (status["outcome"].is_null())
    throw Failure{Exit::refused, "no longer waiting, but THE CYCLE GOES ON; `sterilctl stop` ends it"};
  if (status["outcome"] != "completed")
    throw Failure{Exit::refused, "the cycle did not complete: " + printable(status["outcome"])};
}

}  // namespace sterild::cli
