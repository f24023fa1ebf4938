#pragma once

#include <array>
#include <bitset>
#include <functional>

#include "daemon/safety/interlock.hpp"
#include "tests/rules/referee.hpp"
#include "tests/support/stallable.hpp"

namespace sterild::test {

class Rig;

// A cabinet at one instant, as a plain value: the real interlock's memory, the hardware around it, and the referee's
// account. Its lamp gives 1 mW/cm². Its rig lends it the interlock's code.
class World {
 public:
  explicit World(Rig& rig);

  // Each of these only changes the world. The daemon notices in run().
  void ask_for_light(const cycle::Event& command);
  void ask_for_dark(const cycle::Event& command);
  void acknowledge();
  void arm();
  void disarm();
  void ask_remotely(cycle::Event command);
  void send(const cycle::Event& command);
  void move_door(bool edge_is_lost = false);  // every channel, to where the first is not
  void move(cycle::Contact contact, bool edge_is_lost = false);
  void break_or_mend(cycle::Contact contact);
  void break_or_mend_relay(std::size_t relay = 0);
  void break_or_mend_warning() { warning_broken_ = !warning_broken_; }
  void kill_or_revive_lamp();
  void weld_or_free_relay();
  void break_or_mend_detector();
  // Each of these lies lasts until it is told again, or another takes its place.
  void fix_line_at(bool lit);
  void fix_sensor_at(Irradiance reading);
  void offset_sensor(bool drifts);
  // The lamp gives light that the sense line sees, and no UV-C.
  void make_lamp_glow();
  // A burst is over after half a second. Another straight after it would make a longer lie, so none is told.
  void burst_sensor(Irradiance reading);
  void restart(bool state_is_lost);

  // Lets that much time pass, with the daemon running.
  void run(Duration time = 0s);
  // Likewise, until `early` before its next deadline.
  void run_to_deadline(Duration early);
  // Lets that much time pass, with the daemon stalled.
  void stall_for(Duration time);

  [[nodiscard]] const cycle::State& state() const { return memory_.current.state; }
  [[nodiscard]] bool is_open(cycle::Contact contact) const { return open_.has(contact); }
  [[nodiscard]] Duration time_to_next_pass() const { return next_pass_ - now(); }
  [[nodiscard]] std::string_view breach() const { return referee_.breach(); }
  [[nodiscard]] std::size_t hash() const;

  bool operator==(const World&) const = default;

 private:
  friend class Rig;

  [[nodiscard]] Instant now() const { return referee_.now(); }
  [[nodiscard]] bool has_power() const { return relays_.any() || welded_; }
  [[nodiscard]] Irradiance light() const { return {has_power() && !lamp_dead_ && !glows_ ? 1.0 : 0.0}; }
  [[nodiscard]] Lies lies() const;
  void show_light();
  void show_contacts(bool edge_is_lost);
  void give_warning();
  void read_sensor();
  void run_one_pass();
  void take_reports();
  void claim(const cycle::State& state);

  Rig* rig_;
  safety::Interlock::Memory memory_;
  Referee referee_;
  Instant next_pass_;
  Instant next_reading_;
  std::pair<bool, bool> last_occasion_;
  safety::DoorEpoch known_epoch_ = 0;
  int unanswered_ = 0;
  struct QueuedEdge {
    Instant at;
    Level level{};
    cycle::Contact contact{};

    bool operator==(const QueuedEdge&) const = default;
  };
  std::array<QueuedEdge, 6> edges_{};
  std::size_t edge_count_ = 0;
  Instant next_warning_ = never;
  std::bitset<2> relays_;
  std::bitset<2> broken_relays_;
  cycle::Contacts open_;
  cycle::Contacts unreadable_;
  bool heartbeat_ = false;
  bool warning_broken_ = false;
  bool lamp_dead_ = false;
  bool welded_ = false;
  bool blind_ = false;
  bool glows_ = false;
  Lies lies_;
  Instant sensor_lies_since_;
};

// One real interlock, whose lines and clock are those of whichever world is being run.
class Rig final : hal::Chip, hal::Clock {
 public:
  explicit Rig(const Referee::Cabinet& cabinet) : cabinet_{cabinet} {}
  ~Rig() override { world_ = nullptr; }

  [[nodiscard]] const Referee::Cabinet& cabinet() const { return cabinet_; }
  [[nodiscard]] Stallable& stallable() { return stallable_; }

 private:
  friend class World;
  class Output;
  class Input;

  void boot(World& world);

  [[nodiscard]] Instant now() const noexcept override { return world_->now(); }
  [[nodiscard]] WallTime wall() const noexcept override { return {}; }
  [[nodiscard]] hal::TimeSource source() const override { return hal::TimeSource::server; }
  [[nodiscard]] std::string boot_id() const override { return {}; }
  void wait_until(Instant deadline) noexcept override { world_->referee_.at(deadline); }
  [[nodiscard]] std::string description() const override { return "the rig"; }
  [[nodiscard]] std::optional<std::string> holder(Pin /*pin*/) override { return std::nullopt; }
  std::unique_ptr<hal::Outputs> request_outputs(Levels initial, const std::string& purpose,
                                                const hal::Drive& drive) override;
  std::unique_ptr<hal::Input> request_input(Pin pin, Pull pull, const std::string& purpose) override;

  Referee::Cabinet cabinet_;
  World* world_ = nullptr;
  Stallable stallable_{*this, *this};
  safety::Link link_;
  std::optional<safety::Interlock> interlock_;
};

}  // namespace sterild::test
