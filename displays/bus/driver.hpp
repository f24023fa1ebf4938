#pragma once

#include "displays/frame.hpp"
#include "hal/interface.hpp"

namespace sterild::displays {

// An LCD on the bus. Nothing can be read back from one. It is brought up to date in pieces, so that others can have the
// bus in between. Sending throws hal::Error if a write fails, and ends with the display no longer listening.
class Driver : public Interface {
 public:
  // Brings the controller from any state, after any reset pulse, to a blank glass. The wanted frame stays wanted.
  virtual void start() = 0;

  // Only what differs from the glass will be sent.
  virtual void want(const Frame& frame) = 0;
  virtual void want_dim(bool /*dim*/) {}
  // Everything will be sent again, in a way that works from any state and does not blank the glass.
  virtual void want_repair() = 0;

  [[nodiscard]] virtual bool is_behind() const = 0;
  // May be called only while the display is behind its wanted frame.
  virtual void send_a_piece() = 0;

  // What the display should be showing.
  [[nodiscard]] virtual Glass intended() const = 0;
};

}  // namespace sterild::displays
