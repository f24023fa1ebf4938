#pragma once

#include <map>

#include "displays/bus/bus_thread.hpp"
#include "hal/wakeup.hpp"

namespace sterild::displays {

// All of a cabinet's LCDs and OLEDs. Those with GPIO lines share one thread, since they may share the lines. Each I2C
// bus has another, so that it can't hold the rest up.
class Buses final : public Lcds {
 public:
  // An I2C write that takes longer has failed. A Pi's kernel gives up by itself after a second.
  static constexpr Duration i2c_patience = 1200ms;

  Buses(hal::Chip& chip, hal::Clock& clock, const std::vector<Lcd>& lcds, const hal::DeviceSource& devices);

  void ask(std::size_t lcd, const Wish& wish) override { seats_[lcd].thread->ask(seats_[lcd].index, wish); }
  [[nodiscard]] std::size_t size() const override { return seats_.size(); }
  [[nodiscard]] Glass intended(std::size_t lcd) const override {
    return seats_[lcd].thread->intended(seats_[lcd].index);
  }
  [[nodiscard]] std::optional<std::string> problem(std::size_t lcd) const override {
    return seats_[lcd].thread->problem(seats_[lcd].index);
  }

  // Signalled when a problem() changes.
  [[nodiscard]] const hal::Wakeup& problem_changed() const { return problem_changed_; }

 private:
  struct Seat {
    BusThread* thread = nullptr;
    std::size_t index = 0;
  };

  hal::Wakeup problem_changed_;
  std::map<std::optional<unsigned>, BusThread> threads_;  // by I2C bus
  std::vector<Seat> seats_;
};

}  // namespace sterild::displays
