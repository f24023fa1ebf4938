#pragma once

#include <string>

#include "hal/interface.hpp"
#include "hal/time.hpp"

namespace sterild::hal {

class Clock : public Interface {
 public:
  [[nodiscard]] virtual Instant now() const noexcept = 0;
  [[nodiscard]] virtual WallTime wall() const noexcept = 0;

  // Whether the wall clock is being kept by a time server.
  [[nodiscard]] virtual bool is_synchronised() const noexcept = 0;

  // Differs after each reboot, when now() begins again. It is empty if it is not known.
  [[nodiscard]] virtual std::string boot_id() const = 0;

  // Never returns early.
  virtual void wait_until(Instant deadline) noexcept = 0;
};

}  // namespace sterild::hal
