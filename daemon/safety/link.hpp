#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

#include "daemon/cycle/freshness.hpp"
#include "daemon/cycle/machine.hpp"
#include "hal/queue.hpp"
#include "hal/wakeup.hpp"

namespace sterild::safety {

using DoorEpoch = std::uint32_t;  // see cycle::Freshness

struct Command {
  cycle::Event event;
  cycle::Freshness freshness;
};

struct Snapshot {
  cycle::State state;
  std::uint32_t door_noise = 0;
  DoorEpoch door_epoch = 0;

  [[nodiscard]] cycle::Freshness freshness() const { return {door_epoch, state.notice}; }
  [[nodiscard]] Snapshot without_progress() const { return {state.without_progress(), door_noise, door_epoch}; }

  bool operator==(const Snapshot&) const = default;
};

struct Report {
  Snapshot snapshot;
  bool answers_command = false;  // the oldest unanswered one
  std::optional<cycle::Refusal> refusal;
};

// All that the safety thread shares with the main thread. Neither side ever waits for the other.
class Link {
 public:
  // The main thread keeps at most this many commands unanswered, so that every answer finds room. That allows one
  // to each client of the sockets.
  static constexpr std::size_t max_unanswered = 144;
  // Past this many, the main thread sends only commands that protect, so no more starts than this are ever unanswered.
  static constexpr std::size_t max_ordinary = 64;

  // Only the main thread calls these three.
  [[nodiscard]] bool send(const Command& command) noexcept { return commands_.put(command); }
  [[nodiscard]] std::optional<Report> take_report() noexcept { return reports_.take(); }
  [[nodiscard]] int report_fd() const noexcept { return reports_.wakeup.fd(); }

  // Only the safety thread calls these three. While the main thread is far behind, publish() takes only answers and the
  // ends of cycles.
  [[nodiscard]] std::optional<Command> take_command() noexcept { return commands_.take(); }
  [[nodiscard]] int command_fd() const noexcept { return commands_.wakeup.fd(); }
  [[nodiscard]] bool publish(const Report& report, bool ends_cycle) noexcept {
    return (report.answers_command || ends_cycle || reports_.queue.size() < room_for_news) && reports_.put(report);
  }

  // The safety thread publishes its next deadline, so that the watchdog can tell it is alive without waking it.
  void promise_to_run_by(Instant deadline) noexcept { runs_by_ = deadline; }
  [[nodiscard]] Instant runs_by() const noexcept { return runs_by_; }

  // Wakes the safety thread without a command.
  void nudge() const noexcept { commands_.wakeup.signal(); }

 private:
  // Room is kept for every answer, and for the end of each cycle: the one under way, and one for each unanswered start.
  static constexpr std::size_t report_capacity = 256;
  static constexpr std::size_t room_for_news = report_capacity - max_unanswered - (1 + max_ordinary);

  template <typename T>
  struct Channel {
    explicit Channel(std::size_t capacity) : queue{capacity} {}

    bool put(const T& value) noexcept {
      if (!queue.push(value)) return false;
      wakeup.signal();
      return true;
    }

    // The reader takes until this is empty, which leaves the descriptor quiet.
    std::optional<T> take() noexcept {
      if (auto value = queue.pop()) return value;
      wakeup.clear();
      return queue.pop();
    }

    hal::Queue<T> queue;
    hal::Wakeup wakeup;
  };

  std::atomic<Instant> runs_by_;
  Channel<Command> commands_{max_unanswered};
  Channel<Report> reports_{report_capacity};
};

}  // namespace sterild::safety
