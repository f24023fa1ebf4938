#pragma once

#include <cstdint>
#include <mutex>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "displays/frame.hpp"
#include "hal/mock/chip.hpp"
#include "hal/mock/devices.hpp"

namespace sterild::displays {

struct Violations {
  static constexpr std::size_t most_kept = 16;

  std::uint64_t count = 0;
  std::vector<std::string> first;

  void add(std::string_view rule) {
    if (++count <= most_kept) first.emplace_back(rule);
  }
};

// A display's chip as its pins see it. A model decodes levels and times as the silicon would, records each breach of
// the datasheet, and shares no table or constant with a driver. Lines that change in one write are taken to change in
// the worst order. Any thread may call it.
class Model : public mock::Probe, public mock::Receiver {
 public:
  void observe(const mock::LineEvent& event) noexcept final;
  void receive(const mock::Message& message) noexcept final;
  // Otherwise, power comes with the first event or message.
  void power_on(Instant at);

  [[nodiscard]] Glass glass() const;
  [[nodiscard]] Violations violations() const;

  // Does what electrical noise does, to registers and memory alike.
  void corrupt(std::uint32_t seed);

 protected:
  using Random = std::mt19937;

  // Called under the lock. The first event is the request, and counts as the moment of power-on.
  virtual void decode(const mock::LineEvent& /*event*/) { violate("it has no GPIO lines"); }
  virtual void decode_message(const mock::Message& /*message*/) { violate("it is on neither I2C nor SPI"); }
  [[nodiscard]] virtual Glass render() const = 0;
  virtual void scramble(Random& random) = 0;

  // For a model that makes pin levels of a message's bytes.
  void take(const mock::LineEvent& event);
  [[nodiscard]] const mock::LineEvent& last_event() const { return event_; }
  [[nodiscard]] Instant powered_at() const { return powered_at_; }

  // The time since any of `pins` last changed, the event being decoded included.
  [[nodiscard]] Duration steady_for(std::span<const Pin> pins) const;
  [[nodiscard]] Duration steady_for(Pin pin) const { return steady_for({&pin, 1}); }

  // How long `pin` had its previous level, for a pin that this event changes.
  [[nodiscard]] Duration previous_level_lasted(Pin pin) const;

  // The value on `pins`, the first being bit 0.
  [[nodiscard]] unsigned sample(std::span<const Pin> pins) const;

  // The least times of a parallel bus that latches as E falls.
  struct StrobeTimes {
    Duration address_setup;
    Duration high;
    Duration low;
    Duration cycle;
    Duration data_setup;
    Duration hold;
  };
  void check_strobe(Pin e, std::span<const Pin> address, std::span<const Pin> data, const StrobeTimes& least);

  void violate(std::string_view rule) { violations_.add(rule); }
  void require(Duration actual, Duration least, std::string_view what);

  static unsigned below(unsigned limit, Random& random) { return static_cast<unsigned>(random() % limit); }
  static bool one_in(unsigned odds, Random& random) { return below(odds, random) == 0; }
  static void spoil(std::span<std::uint8_t> memory, unsigned odds, Random& random);

 private:
  struct History {
    Instant changed_at;
    Instant changed_before;
  };

  mutable std::mutex mutex_;
  mock::LineEvent event_;
  std::array<History, Pin::limit> history_{};
  Instant powered_at_ = never;
  Instant strobe_rose_at_;
  Instant strobe_fell_at_;
  Violations violations_;
};

}  // namespace sterild::displays
