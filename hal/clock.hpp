#pragma once

#include <cstdint>
#include <string>

#include "hal/interface.hpp"
#include "hal/time.hpp"

namespace sterild::hal {

// What vouches for the wall clock.
enum class TimeSource : std::uint8_t { none, server, rtc };

class Clock : public Interface {
 public:
  [[nodiscard]] virtual Instant now() const noexcept = 0;
  [[nodiscard]] virtual WallTime wall() const noexcept = 0;

  [[nodiscard]] virtual TimeSource source() const = 0;
  [[nodiscard]] bool is_synchronised() const { return source() != TimeSource::none; }

  // Differs after each reboot, when now() begins again. It is empty if it is not known.
  [[nodiscard]] virtual std::string boot_id() const = 0;

  // Never returns early.
  virtual void wait_until(Instant deadline) noexcept = 0;
};

}  // namespace sterild::hal
