#include "displays/bus/bus.hpp"

#include "hal/error.hpp"

namespace sterild::displays {

Bus::Bus(hal::Chip& chip, hal::Clock& clock, Levels idle)
    : clock_{clock},
      lines_{idle.named() == 0 ? nullptr : chip.request_outputs(idle, "display bus", {})},
      idle_{idle},
      levels_{idle},
      written_at_{clock.now()} {}

void Bus::write(Levels levels, Duration hold) {
  if (levels_.with(levels) != levels_) force(levels);
  hold_until(written_at_ + hold);
}

void Bus::force(Levels levels) {
  wait();
  levels_ = levels_.with(levels);
  const auto error = lines_->write(levels);
  written_at_ = clock_.now();
  if (error) throw hal::failure(error.value(), "write to the display lines");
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
