#include "hal/mock/devices.hpp"

#include <condition_variable>
#include <map>
#include <mutex>
#include <set>
#include <utility>

namespace sterild::mock {

struct Devices::Shared {
  std::uint32_t i2c_hertz = 0;
  std::function<void(const hal::Endpoint&, const Message&)> spy;
  std::mutex mutex;
  std::condition_variable mended;
  std::map<hal::Endpoint, std::shared_ptr<Receiver>> receivers;
  std::set<hal::Endpoint> hung;
};

class Devices::Part final : public hal::Device {
 public:
  Part(std::shared_ptr<Shared> shared, hal::Endpoint endpoint, hal::Clock& clock)
      : shared_{std::move(shared)}, endpoint_{std::move(endpoint)}, clock_{clock} {}

  // On I2C, the address comes first, and a ninth bit acknowledges each byte.
  void write(hal::Bytes bytes) override {
    const auto* spi = std::get_if<hal::SpiPort>(&endpoint_);
    const auto receiver = reach();
    if (!receiver) throw hal::failure_of(endpoint_, spi != nullptr ? ENOENT : EREMOTEIO);
    const auto byte_time = spi != nullptr ? Duration{8s} / spi->hertz : Duration{9s} / shared_->i2c_hertz;
    const Message message{bytes, clock_.now() + (spi != nullptr ? 0ns : byte_time), byte_time};
    receiver->receive(message);
    clock_.wait_until(message.end_of(bytes.size() - 1));
    if (shared_->spy) shared_->spy(endpoint_, message);
  }

 private:
  std::shared_ptr<Receiver> reach() {
    std::unique_lock lock{shared_->mutex};
    if (!shared_->hung.contains(endpoint_)) return shared_->receivers[endpoint_];
    shared_->mended.wait(lock, [this] { return !shared_->hung.contains(endpoint_); });
    throw hal::failure_of(endpoint_, ETIMEDOUT);
  }

  std::shared_ptr<Shared> shared_;
  hal::Endpoint endpoint_;
  hal::Clock& clock_;
};

Devices::Devices(std::uint32_t i2c_hertz) : shared_{std::make_shared<Shared>()} { shared_->i2c_hertz = i2c_hertz; }

void Devices::plug(const hal::Endpoint& endpoint, std::shared_ptr<Receiver> receiver) {
  const std::scoped_lock lock{shared_->mutex};
  shared_->receivers[endpoint] = std::move(receiver);
}

void Devices::set_hung(const hal::Endpoint& endpoint, bool is_hung) {
  const std::scoped_lock lock{shared_->mutex};
  is_hung ? void(shared_->hung.insert(endpoint)) : void(shared_->hung.erase(endpoint));
  shared_->mended.notify_all();
}

void Devices::spy_with(std::function<void(const hal::Endpoint&, const Message&)> spy) { shared_->spy = std::move(spy); }

hal::DeviceSource Devices::source(hal::Clock& clock) const {
  return [shared = shared_, &clock](const hal::Endpoint& endpoint) {
    return std::make_unique<Part>(shared, endpoint, clock);
  };
}

}  // namespace sterild::mock
