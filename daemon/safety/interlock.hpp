#pragma once

#include <optional>

#include "daemon/safety/door_watch.hpp"
#include "daemon/safety/heartbeat.hpp"
#include "daemon/safety/link.hpp"
#include "daemon/safety/wiring.hpp"
#include "hal/switch.hpp"

namespace sterild::safety {

// Owns the relay, the door, the sense line and the heartbeat, and runs the cycle on them. It has no thread of its own
// and, once constructed, does not allocate, log, lock or wait.
class Interlock {
 public:
  // The door's level is read this often while the lamp is on or about to be, in case an edge is lost.
  static constexpr Duration lit_poll = 5ms;
  static constexpr Duration dark_poll = 500ms;
  // And this often, in place of waking at each edge, while the line is stormy.
  static constexpr Duration storm_poll = 1ms;

  // Requests the relay, off, before any other line.
  Interlock(hal::Chip& chip, const hal::Clock& clock, const Wiring& wiring, const cycle::Rules& rules, Link& link);

  // Acts on the door, the commands and the time. Call it again at the instant it returns, or sooner when the link's
  // command descriptor or door_fd() is readable.
  Instant service() noexcept;

  // Puts the lamp off for good.
  void shut_down() noexcept;

  // For the handler of a fatal signal.
  void kill_lamp() noexcept { relay_.kill(); }

  // hal::no_fd when there is nothing to wait on.
  [[nodiscard]] int door_fd() const noexcept;

 private:
  // An event takes effect now, or else `as_of` an earlier instant, but never before the last one.
  std::optional<cycle::Refusal> apply(const cycle::Event& event, Instant as_of = never) noexcept;
  std::optional<cycle::Refusal> step(const cycle::Event& event, Instant as_of = never) noexcept;
  [[nodiscard]] Duration poll_period() const noexcept;
  [[nodiscard]] bool lamp_wanted() const noexcept { return cycle::effects(rules_, state_).lamp; }
  void write_relay(bool on) noexcept;
  void watch_door() noexcept;
  void watch_light() noexcept;
  void drive_heartbeat() noexcept;
  void publish(bool answers_command, std::optional<cycle::Refusal> refusal = std::nullopt) noexcept;
  [[nodiscard]] Snapshot snapshot() const noexcept;

  hal::Switch relay_;
  std::optional<Heartbeat> heartbeat_;
  std::optional<DoorWatch> door_;
  std::unique_ptr<hal::Input> sense_;
  Level lit_ = Level::low;
  const hal::Clock& clock_;
  cycle::Rules rules_;
  Link& link_;
  cycle::State state_;
  Instant stepped_at_;
  Instant door_read_open_at_;
  bool door_is_stormy_ = false;
  bool sense_unreadable_ = false;
  std::optional<Snapshot> published_;
};

}  // namespace sterild::safety
