#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <variant>

#include "hal/error.hpp"
#include "hal/interface.hpp"
#include "hal/time.hpp"

// Parts on the kernel's I2C and SPI buses. They are only ever written to.
namespace sterild::hal {

struct I2cAddress {
  unsigned bus = 1;
  std::uint8_t address = 0;  // of seven bits

  [[nodiscard]] std::string device() const { return "/dev/i2c-" + std::to_string(bus); }
  auto operator<=>(const I2cAddress&) const = default;  // NOLINT(modernize-use-nullptr): the compiler's own 0
};

// In mode 0, with the highest bit first.
struct SpiPort {
  std::string device;  // such as /dev/spidev0.0
  std::uint32_t hertz = 4'000'000;

  auto operator<=>(const SpiPort&) const = default;  // NOLINT(modernize-use-nullptr): the compiler's own 0
};

using Endpoint = std::variant<I2cAddress, SpiPort>;
using Bytes = std::span<const std::uint8_t>;

class Device : public Interface {
 public:
  // Sends one message, and returns once it has left the wire. Throws hal::Error, and may be called again after that.
  virtual void write(Bytes message) = 0;
};

// Never fails: a part that is missing fails when it is written to.
using DeviceSource = std::function<std::unique_ptr<Device>(const Endpoint&)>;

// As in "0x27 on I2C bus 1".
[[nodiscard]] std::string to_string(const Endpoint& endpoint);
// What an errno from that part means, and what to do about it.
[[nodiscard]] Error failure_of(const Endpoint& endpoint, int error_number);

// Gives up on a write that takes longer than `patience`, and leaves it to a thread of its own. Until that write ends,
// later ones fail at once.
[[nodiscard]] std::unique_ptr<Device> with_patience(std::unique_ptr<Device> device, const Endpoint& endpoint,
                                                    Duration patience);

}  // namespace sterild::hal
