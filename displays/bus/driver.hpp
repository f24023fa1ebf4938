#pragma once

#include "displays/frame.hpp"
#include "hal/interface.hpp"

namespace sterild::displays {

// An LCD on the bus. Nothing can be read back from one. Each call throws hal::Error if a write fails, and returns
// with the display no longer listening.
class Driver : public Interface {
 public:
  // From any state, after any reset pulse, to a blank glass.
  virtual void start() = 0;

  // Sends what differs from the last frame.
  virtual void draw(const Frame& frame) = 0;

  // From any state to the last frame, without blanking.
  virtual void repair() = 0;

  // What the display should be showing.
  [[nodiscard]] virtual Glass intended() const = 0;
};

}  // namespace sterild::displays
