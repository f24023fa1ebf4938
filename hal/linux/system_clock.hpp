#pragma once

#include "hal/clock.hpp"

namespace sterild::hal {

class SystemClock final : public Clock {
 public:
  [[nodiscard]] Instant now() const noexcept override { return std::chrono::steady_clock::now(); }
  [[nodiscard]] WallTime wall() const noexcept override { return std::chrono::system_clock::now(); }

  [[nodiscard]] bool is_synchronised() const noexcept override;
  [[nodiscard]] std::string boot_id() const override;

  // Spins through waits too short to sleep.
  void wait_until(Instant deadline) noexcept override;
};

}  // namespace sterild::hal
