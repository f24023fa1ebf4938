#include "displays/bus/bus.hpp"

#include <utility>

namespace sterild::displays {

Bus::Port::Port(Bus& bus, const hal::Endpoint& endpoint)
    : bus_{bus},
      device_{bus.devices_(endpoint)},
      leaves_gaps_{bus.may_share_i2c_ && std::holds_alternative<hal::I2cAddress>(endpoint)} {}

// A UV sensor may share an I2C bus, and each of its readings takes several short messages. A gap after each of ours
// lets those through together, where each would otherwise wait for one more of ours.
void Bus::Port::send(hal::Bytes message) {
  bus_.clock_.wait_until(bus_.free_at_);
  const auto began = bus_.clock_.now();
  device_->write(message);
  bus_.written_at_ = bus_.clock_.now();
  if (leaves_gaps_) bus_.hold_until(bus_.written_at_ + (bus_.written_at_ - began) / 4);
}

Bus::Bus(hal::Chip& chip, hal::Clock& clock, Levels idle, hal::DeviceSource devices, bool may_share_i2c)
    : clock_{clock},
      devices_{std::move(devices)},
      lines_{idle.named() == 0 ? nullptr : chip.request_outputs(idle, "display bus", {})},
      writes_are_posted_{chip.posts_writes()},
      may_share_i2c_{may_share_i2c},
      idle_{idle},
      levels_{idle},
      written_at_{clock.now()} {}

void Bus::write(Levels levels, Duration hold) {
  if (levels_.with(levels) != levels_) force(levels);
  hold_until(written_at_ + hold);
}

void Bus::force(Levels levels) {
  clock_.wait_until(free_at_);
  levels_ = levels_.with(levels);
  auto error = lines_->write(levels);
  if (!error && writes_are_posted_) error = lines_->flush();
  written_at_ = clock_.now();
  if (error) throw LinesFailed{hal::failure(error.value(), "write to the display lines")};
}

Levels spread(std::span<const Pin> pins, unsigned value) {
  Levels levels;
  for (const auto pin : pins) {
    levels = levels.with(pin, high_if((value & 1U) != 0));
    value >>= 1U;
  }
  return levels;
}

}  // namespace sterild::displays
