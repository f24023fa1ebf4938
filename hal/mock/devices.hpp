#pragma once

#include "hal/clock.hpp"
#include "hal/device.hpp"

namespace sterild::mock {

// One message on I2C or SPI.
struct Message {
  hal::Bytes bytes;
  Instant began;  // its first byte, which on I2C is the one after the address
  Duration byte_time{};

  // When the byte with that index is complete.
  [[nodiscard]] Instant end_of(std::size_t index) const {
    return began + byte_time * static_cast<Duration::rep>(index + 1);
  }
};

// Something on I2C or SPI, such as a chip's model. It is called on the thread that writes.
class Receiver : public Interface {
 public:
  virtual void receive(const Message& message) noexcept = 0;
};

// I2C and SPI buses in memory. A write takes the time that its bytes would take on the wire. Any thread may call it.
class Devices {
 public:
  explicit Devices(std::uint32_t i2c_hertz = 100'000);

  // Null unplugs the part.
  void plug(const hal::Endpoint& endpoint, std::shared_ptr<Receiver> receiver);
  // While a part hangs, a write to it does not return.
  void set_hung(const hal::Endpoint& endpoint, bool is_hung);
  // `spy` is told of each message that arrives, before its write returns. Set it before other threads write.
  void spy_with(std::function<void(const hal::Endpoint&, const Message&)> spy);

  // Writes wait on that clock.
  [[nodiscard]] hal::DeviceSource source(hal::Clock& clock) const;

 private:
  struct Shared;
  class Part;

  std::shared_ptr<Shared> shared_;  // a write that hangs may outlive this
};

}  // namespace sterild::mock
