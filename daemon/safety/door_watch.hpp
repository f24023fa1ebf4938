#pragma once

#include <cstdint>
#include <memory>

#include "hal/clock.hpp"
#include "hal/gpio.hpp"

namespace sterild::safety {

// Reads the door switch, and tells a ballast's false edges from an opening.
class DoorWatch {
 public:
  // A pulse shorter than this that already reads closed again is noise.
  static constexpr Duration noise_limit = 2ms;

  enum class Reading : std::uint8_t { closed, open, unreadable };

  DoorWatch(hal::Chip& chip, const hal::Clock& clock, InputLine line);

  // `open` also if the door has been open since the last call, or if that can't be ruled out. Never waits.
  [[nodiscard]] Reading read() noexcept;

  [[nodiscard]] std::uint32_t noise_pulses() const noexcept { return noise_pulses_; }
  [[nodiscard]] int fd() const noexcept { return input_->fd(); }

 private:
  const hal::Clock& clock_;
  Level closed_;
  std::unique_ptr<hal::Input> input_;
  bool closing_edge_due_ = false;  // an opening has been judged, and its closing edge is still to come
  std::uint32_t noise_pulses_ = 0;
};

}  // namespace sterild::safety
