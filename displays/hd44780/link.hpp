#pragma once

#include <memory>

#include "displays/bus/bus.hpp"
#include "displays/hd44780/config.hpp"

namespace sterild::hd44780 {

enum class Register : std::uint8_t { instruction, data };

// The wires to an HD44780: GPIO lines, or a backpack on I2C.
class Link : public Interface {
 public:
  // Comes before the first strobe to a chip whose state is unknown. The chip has had power for `since_power` by that
  // strobe.
  virtual void prepare(Duration since_power) = 0;
  // Latches the low bits of `bits`, one for each data line. The chip is then left alone for `busy_time`.
  virtual void strobe(Register target, unsigned bits, Duration busy_time) = 0;
  // Sends any strobes that have been kept back.
  virtual void flush() = 0;
};

[[nodiscard]] Levels idle_levels(const Config& config);
[[nodiscard]] std::unique_ptr<Link> make_link(displays::Bus& bus, const Config& config);

}  // namespace sterild::hd44780
