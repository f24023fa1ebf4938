#pragma once

#include <algorithm>
#include <memory>

#include "hal/clock.hpp"
#include "hal/device.hpp"
#include "hal/gpio.hpp"

namespace sterild::displays {

// A write to the lines has failed, so nothing is known of any display that has one of them.
struct LinesFailed : hal::Error {
  explicit LinesFailed(const hal::Error& cause) : hal::Error{cause} {}
};

// The wires to some displays: their GPIO lines, all in one request, and their I2C or SPI. One write follows another,
// and a write's own duration is never counted on as a delay.
class Bus {
 public:
  // The way to one display on I2C or SPI.
  class Port {
   public:
    Port(Bus& bus, const hal::Endpoint& endpoint);
    // Sends one message, once the bus's last hold is over. Throws hal::Error.
    void send(hal::Bytes message);

   private:
    Bus& bus_;
    std::unique_ptr<hal::Device> device_;
    bool leaves_gaps_;
  };

  // `idle` are the levels at which no display listens. With no pins, nothing is requested.
  Bus(hal::Chip& chip, hal::Clock& clock, Levels idle, hal::DeviceSource devices, bool may_share_i2c);

  // Changes the lines in one write, if any differs, and then keeps all lines still for `hold`. Throws LinesFailed.
  void write(Levels levels, Duration hold);
  // Keeps the bus still until then.
  void hold_until(Instant instant) { free_at_ = std::max(free_at_, instant); }
  // Deselects every display. A failed write may have left one selected.
  void return_to_idle() { force(idle_); }

  // When the last write had reached the pins.
  [[nodiscard]] Instant written_at() const { return written_at_; }

 private:
  void force(Levels levels);

  hal::Clock& clock_;
  hal::DeviceSource devices_;
  std::unique_ptr<hal::Outputs> lines_;
  bool writes_are_posted_;
  bool may_share_i2c_;
  Levels idle_;
  Levels levels_;
  Instant written_at_;
  Instant free_at_;
};

// The low bits of `value` on `pins`, bit 0 on the first.
[[nodiscard]] Levels spread(std::span<const Pin> pins, unsigned value);

}  // namespace sterild::displays
