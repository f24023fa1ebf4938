#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "displays/lt7688/codec.hpp"
#include "displays/text/canvas.hpp"
#include "hal/time.hpp"

namespace sterild::lt7688 {

constexpr Size screen_size{800, 480};

struct Timing {
  unsigned baud = 115200;
  Duration gap = 20ms;  // older firmware ends a frame on 15 ms of silence
  Duration timeout = 400ms;
  Duration refresh = 30s;

  // Eight data bits, a start bit and a stop bit each.
  [[nodiscard]] Duration to_send(std::size_t bytes) const {
    return Duration{10s} * static_cast<Duration::rep>(bytes) / baud;
  }

  bool operator==(const Timing&) const = default;
};

// Something that the module should be showing or doing.
struct Layer {
  Command command;
  text::Box box;  // empty for a command that draws nothing
  bool urgent = false;
};

// Brings the module to a scene, and keeps it there. It does no input or output itself: give it what arrives, and send
// what poll() returns, in one piece.
class Driver {
 public:
  enum class Condition : std::uint8_t { connecting, working, silent, restarted, blank, refusing };

  static constexpr int attempts = 3;
  static constexpr Duration ping_period = 1s;

  explicit Driver(Timing timing) : timing_{timing} {}

  // The layers go from the bottom up, and every scene has the same number. Only changed layers, and those that they
  // cover, are sent again.
  void show(const std::vector<Layer>& scene, Instant now);

  // Nothing is known of the module any more.
  void reconnect(Instant now);

  [[nodiscard]] std::vector<Touch> receive(std::string_view bytes, Instant now);

  // Returns the bytes to send, if any. Must be called after show() and receive(), and at next_poll().
  [[nodiscard]] std::optional<Bytes> poll(Instant now);
  [[nodiscard]] Instant next_poll() const;

  // What poll() returned has been written. The wait for its answer counts from now, in case the caller was held up.
  void sent(Instant now) { outstanding_->sent_at = now; }

  [[nodiscard]] bool in_step() const;
  [[nodiscard]] Condition condition() const;
  [[nodiscard]] std::string refusal() const;  // for Condition::refusing
  [[nodiscard]] unsigned restarts() const { return restarts_; }

 private:
  struct Slot {
    Layer layer;
    Instant stale_since = never;
    std::optional<Code> refused;
    bool answered = false;  // since the module was last started over
  };
  struct Exchange {
    Command command;
    std::optional<std::size_t> slot;  // empty for a ping or a preparation
    Instant sent_at;
    Duration patience{};
  };

  void mark_stale(std::size_t slot, Instant now);
  void start_over(Condition why, Instant now);
  [[nodiscard]] std::optional<std::size_t> most_pressing() const;
  [[nodiscard]] Exchange next_exchange(Instant now);
  void conclude(std::optional<Code> verdict, Instant now);

  Timing timing_;
  Parser parser_;
  std::vector<Slot> slots_;
  std::optional<Exchange> outstanding_;
  std::optional<std::size_t> disarmed_;  // the slot whose area has just been removed, to be armed next
  Condition trouble_ = Condition::connecting;
  bool awake_ = false;
  int silences_ = 0;
  int refusals_ = 0;
  unsigned restarts_ = 0;
  Instant quiet_at_;
  Instant ping_at_;
  Instant refresh_at_ = never;
};

}  // namespace sterild::lt7688
