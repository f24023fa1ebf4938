#pragma once

#include <optional>

#include "hal/clock.hpp"
#include "hal/linux/hardware_clock.hpp"

namespace sterild::hal {

class SystemClock final : public Clock {
 public:
  [[nodiscard]] Instant now() const noexcept override { return std::chrono::steady_clock::now(); }
  [[nodiscard]] WallTime wall() const noexcept override { return std::chrono::system_clock::now(); }

  [[nodiscard]] TimeSource source() const override;
  // From now on, only one thread may ask for the source.
  void consult(HardwareClock chip) { chip_ = std::move(chip); }
  [[nodiscard]] std::string boot_id() const override;

  // Spins through waits too short to sleep.
  void wait_until(Instant deadline) noexcept override;

 private:
  mutable std::optional<HardwareClock> chip_;
};

}  // namespace sterild::hal
