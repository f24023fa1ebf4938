#pragma once

#include <deque>
#include <optional>

#include "daemon/safety/contact_watch.hpp"
#include "daemon/safety/heartbeat.hpp"
#include "daemon/safety/link.hpp"
#include "daemon/safety/wiring.hpp"
#include "hal/switch.hpp"

namespace sterild::safety {

// Owns the relays, the contacts, the sense line and the heartbeat, and runs the cycle on them. It has no thread of its
// own and, once constructed, does not allocate, log, lock or wait. It may be stalled between any two of its steps.
class Interlock {
 public:
  // The inputs are read this often while the lamp is on or about to be, in case an edge is lost.
  static constexpr Duration lit_poll = 5ms;
  // This is no multiple of the mains' period, so that a sense line that pulses can't hide between the polls.
  static constexpr Duration dark_poll = 496'200us;
  // While a contact's line is stormy, the contact is polled this often, in place of waking at each edge.
  static constexpr Duration storm_poll = 1ms;

  // Two looks this far apart show a stall, during which a contact may have moved unseen.
  static constexpr Duration stall_time = 750ms;
  // While the relay is on, the main thread hears of the cycle's progress this often.
  static constexpr Duration report_period = 80ms;

  // All that changes as the interlock runs. It is a plain value, so that a search of histories can branch.
  struct Memory {
    Snapshot current;
    std::optional<Snapshot> published;
    cycle::PerContact<std::optional<ContactWatch>> contacts;
    std::optional<Heartbeat> heartbeat;
    Instant sense_stirred_at;  // when the sense line last had edges with the relay off

    bool operator==(const Memory&) const = default;
  };

  // Requests the relays, off, before any other line.
  Interlock(hal::Chip& chip, const hal::Clock& clock, const Wiring& wiring, const cycle::Rules& rules, Link& link);

  // Must be called before any command is sent, and before another thread services the interlock.
  void restore(const cycle::Restore& left_behind) noexcept;

  // Acts on the inputs, the commands and the time. Call it again at the instant it returns, or sooner when the link's
  // command descriptor or one of contact_fds() is readable.
  Instant service() noexcept;

  // Puts the lamp off for good.
  void shut_down() noexcept;

  // Puts the relays off for good. The handler of a fatal signal may call this.
  void kill_lamp() noexcept {
    for (auto& relay : relays_) relay.kill();
  }

  // Each is hal::no_fd when there is nothing to wait on.
  [[nodiscard]] cycle::PerContact<int> contact_fds() const noexcept;

  [[nodiscard]] Memory& memory() noexcept { return memory_; }

 private:
  enum class Occasion : std::uint8_t { poll, request };

  [[nodiscard]] const cycle::State& state() const noexcept { return memory_.current.state; }
  [[nodiscard]] Duration poll_period() const noexcept;

  std::optional<cycle::Refusal> step(const cycle::Event& event) noexcept;
  std::optional<cycle::Refusal> apply(const cycle::Event& event) noexcept;
  void look(Occasion occasion = Occasion::poll) noexcept;
  void read_inputs(Occasion occasion) noexcept;
  // Returns whether a contact has moved, or may have.
  bool read_contacts(cycle::Look& look, Occasion occasion) noexcept;
  [[nodiscard]] cycle::Light read_sense(Instant at) noexcept;
  void light_unless_stalled(Instant woke_at) noexcept;
  // Returns whether the relay had to be written.
  bool cut_if_unwanted(bool was_wanted) noexcept;
  // `from` is a time from before the call.
  void write_relay(bool on, Instant from) noexcept;
  void drive_heartbeat() noexcept;
  void publish(bool answers_command = false, std::optional<cycle::Refusal> refusal = std::nullopt) noexcept;

  std::deque<hal::Switch> relays_;
  std::optional<hal::Switch> heartbeat_line_;
  cycle::PerContact<std::unique_ptr<hal::Input>> contact_lines_;
  std::unique_ptr<hal::Input> sense_line_;
  Level lit_ = Level::low;
  const hal::Clock& clock_;
  cycle::Rules rules_;
  Link& link_;
  Memory memory_;
};

}  // namespace sterild::safety
