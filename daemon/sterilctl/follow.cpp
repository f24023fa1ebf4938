#include "daemon/sterilctl/follow.hpp"

#include <fmt/core.h>

#include <csignal>
#include <iostream>

#include "daemon/client/subscription.hpp"
#include "daemon/loop/signals.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/terminal.hpp"

namespace sterild::cli {
namespace {

using ReceivedStatus = json::Received<protocol::Status>;

// A bar redrawn in place on a terminal, and a line for each change of state elsewhere.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (terminal_size()) std::cout << std::endl;
  }

  void show(const protocol::Status& status) {
    if (const auto size = terminal_size()) {
      std::cout << '\r' << progress_line(status, size->width - 1) << "\x1b[K" << std::flush;
    } else if (std::exchange(state_, status.state.text()) != status.state.text()) {
      std::cout << status_line(status) << std::endl;
    }
  }

 private:
  std::string state_;
};

// Returns the cycle's final status; or, if `interrupt_fd` became readable, its latest.
ReceivedStatus follow(client::Subscription& subscription, ReceivedStatus status, bool quietly, int interrupt_fd) {
  std::optional<Progress> progress;
  if (!quietly) progress.emplace().show(status);
  while (!status.outcome) {
    auto next = subscription.next(interrupt_fd);
    if (!next) break;
    if (next->cycle != status.cycle) continue;  // statuses from before the start are still queued
    status = std::move(*next);
    if (progress) progress->show(status);
  }
  return status;
}

// A cycle that ends at once can end before its record is written. Its outcome stands even if the number can't be had.
ReceivedStatus with_record_id(client::Client& client, const ReceivedStatus& ended) try {
  if (!ended.outcome || ended.record_id) return ended;
  auto history = methods::history;
  history.patience = 1s;
  client.call(history, {{.limit = 1}});  // a query waits for the writes before it
  const auto later = client.call(methods::status);
  return later.cycle == ended.cycle && later.started_at == ended.started_at && later.record_id ? later : ended;
} catch (const std::runtime_error& /*unavailable*/) {
  return ended;
}

}  // namespace

void watch(Session& session, bool reconnect) {
  client::Subscription subscription{session.socket_path()};
  std::optional<std::string> shown = "";  // nullopt while the daemon is away
  for (;;) {
    try {
      const auto status = *subscription.next();
      auto line = session.json ? status.whole.line() : status_line(status);
      if (line != shown) std::cout << line << std::endl;
      if (!std::cout) throw Failure{Exit::refused, "cannot write to standard output"};
      shown = std::move(line);
    } catch (const Failure& /*own*/) {
      throw;
    } catch (const std::runtime_error& loss) {
      if (!reconnect) throw;
      if (std::exchange(shown, std::nullopt))
        std::cerr << "sterilctl: " << printable(loss.what()) << "; the lamp's state is unknown until it is back\n";
    }
  }
}

ReceivedStatus run_cycle(Session& session, const protocol::Start& start, bool stop_on_exit) {
  const auto signals = catch_stop_signals({SIGHUP});
  // Subscribing comes first, so that no ending can be missed.
  client::Subscription subscription{session.socket_path()};
  if (!subscription.next(signals.get()) || hal::is_readable(signals.get())) throw Failure{Exit::refused, "interrupted"};

  auto& client = session.client();
  auto status = client.call(methods::start, start);
  const auto unfinished = [](Exit code, const std::exception& error) {
    return Failure{code, fmt::format("{}; treat the cycle as NOT FINISHED", error.what())};
  };
  try {
    status = follow(subscription, std::move(status), session.json, signals.get());
    if (!status.outcome && stop_on_exit) status = client.call(methods::stop);
  } catch (const client::Unreachable& loss) {
    throw unfinished(Exit::unreachable, loss);
  } catch (const Refused& refused) {
    throw unfinished(Exit::refused, refused);
  }
  return with_record_id(client, status);
}

void insist_on_completion(const protocol::Status& status) {
  // To the person who pressed it, Ctrl-C looks as if it had put the lamp off.
  if (!status.outcome)
    throw Failure{Exit::refused, "no longer waiting, but THE CYCLE GOES ON; `sterilctl stop` ends it"};
  if (!status.is_complete()) throw Failure{Exit::refused, "the cycle did not complete: " + printable(status.outcome)};
}

}  // namespace sterild::cli
