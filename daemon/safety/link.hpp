#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

#include "daemon/cycle/machine.hpp"
#include "hal/queue.hpp"
#include "hal/wakeup.hpp"

namespace sterild::safety {

// Goes up whenever the door moves, and after a stall in which it may have. A request is fresh only in the epoch in
// which it was made.
using DoorEpoch = std::uint32_t;

struct Command {
  cycle::Event event;
  DoorEpoch door_epoch = 0;  // the latest that the main thread knew of
};

struct Snapshot {
  cycle::State state;
  std::uint32_t door_noise = 0;
  DoorEpoch door_epoch = 0;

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
  // The main thread keeps at most this many commands unanswered, so that every answer finds room.
  static constexpr std::size_t max_unanswered = 256;

  // For the main thread.
  [[nodiscard]] bool send(const Command& command) noexcept { return commands_.put(command); }
  [[nodiscard]] std::optional<Report> take_report() noexcept { return reports_.take(); }
  [[nodiscard]] int report_fd() const noexcept { return reports_.wakeup.fd(); }

  // For the safety thread. While the main thread is far behind, only answers and the ends of cycles are taken.
  [[nodiscard]] std::optional<Command> take_command() noexcept { return commands_.take(); }
  [[nodiscard]] int command_fd() const noexcept { return commands_.wakeup.fd(); }
  [[nodiscard]] bool publish(const Report& report, bool ends_cycle) noexcept {
    return (report.answers_command || ends_cycle || reports_.queue.size() < max_unanswered) && reports_.put(report);
  }

  // The safety thread says when it will next run at the latest, so that it can be seen to be alive without being woken.
  void promise_to_run_by(Instant deadline) noexcept { runs_by_ = deadline; }
  [[nodiscard]] Instant runs_by() const noexcept { return runs_by_; }

  // Wakes the safety thread without a command.
  void nudge() const noexcept { commands_.wakeup.signal(); }

 private:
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
  Channel<Report> reports_{4 * max_unanswered};
};

}  // namespace sterild::safety
