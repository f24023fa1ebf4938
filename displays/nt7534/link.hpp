#pragma once

#include <memory>

#include "displays/bus/bus.hpp"
#include "displays/nt7534/config.hpp"

namespace sterild::nt7534 {

// The wires to an NT7534: GPIO lines, or SPI with a GPIO line for RS.
class Link : public Interface {
 public:
  // RS is low for commands, and high for data.
  virtual void send(Level rs, hal::Bytes bytes) = 0;
  // Sends any bytes that have been kept back, and deselects the chip. That also clears the chip's bit counter, so a
  // stray clock spoils one transfer at most.
  virtual void finish() = 0;
};

[[nodiscard]] Levels idle_levels(const Config& config);
[[nodiscard]] std::unique_ptr<Link> make_link(displays::Bus& bus, const Config& config);

}  // namespace sterild::nt7534
