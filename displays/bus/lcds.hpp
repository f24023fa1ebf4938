#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "displays/frame.hpp"
#include "hal/interface.hpp"

namespace sterild::displays {

// The LCDs of one bus, numbered in the order given. No call throws for a failed write.
class Lcds : public Interface {
 public:
  virtual void show(std::size_t lcd, const Frame& frame) = 0;

  // Undoes whatever electrical noise has done to any of the LCDs.
  virtual void repair() = 0;

  [[nodiscard]] virtual Glass intended(std::size_t lcd) const = 0;

  // Why the bus can't be written to, from a failed write until a later call succeeds.
  [[nodiscard]] virtual std::optional<std::string> problem() const = 0;
};

}  // namespace sterild::displays
