#pragma once

#include <algorithm>
#include <memory>

#include "hal/clock.hpp"
#include "hal/gpio.hpp"

namespace sterild::displays {

// Every line of every LCD, in one request. A write's own duration is never counted on as a delay.
class Bus {
 public:
  // `idle` are the levels at which no display listens. With no pins, nothing is requested.
  Bus(hal::Chip& chip, hal::Clock& clock, Levels idle);

  // Changes the lines in one write, if any differs, and then keeps all lines still for `hold`. Throws hal::Error.
  void write(Levels levels, Duration hold);

  // Keeps all lines still until then.
  void hold_until(Instant instant) { free_at_ = std::max(free_at_, instant); }

  // Returns once the last hold is over.
  void wait() { clock_.wait_until(free_at_); }

  // Deselects every display. A failed write may have left one selected.
  void return_to_idle() { force(idle_); }

  // When the last write was over.
  [[nodiscard]] Instant written_at() const { return written_at_; }

 private:
  void force(Levels levels);

  hal::Clock& clock_;
  std::unique_ptr<hal::Outputs> lines_;
  Levels idle_;
  Levels levels_;
  Instant written_at_;
  Instant free_at_;
};

// The low bits of `value` on `pins`, bit 0 on the first.
[[nodiscard]] Levels spread(std::span<const Pin> pins, unsigned value);

}  // namespace sterild::displays
