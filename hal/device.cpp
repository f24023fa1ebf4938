#include "hal/device.hpp"

#include <fmt/core.h>

#include <future>
#include <thread>
#include <utility>
#include <vector>

namespace sterild::hal {
namespace {

class PatientDevice final : public Device {
 public:
  PatientDevice(std::unique_ptr<Device> device, Endpoint endpoint, Duration patience)
      : device_{std::move(device)}, endpoint_{std::move(endpoint)}, patience_{patience} {}

  void write(Bytes message) override try {
    if (!ends_within(0s)) throw failure_of(endpoint_, ETIMEDOUT);
    std::packaged_task<Outcome()> task{
        [device = device_, bytes = std::vector(message.begin(), message.end())]() -> Outcome {
          try {
            device->write(bytes);
            return std::nullopt;
          } catch (const Error& error) {
            return error.what();
          }
        }};
    written_ = task.get_future();
    std::thread{std::move(task)}.detach();
    if (!ends_within(patience_)) throw failure_of(endpoint_, ETIMEDOUT);
    if (const auto problem = written_.get()) throw Error{*problem};
  } catch (const std::system_error& no_thread) {
    throw failure_of(endpoint_, no_thread.code().value());
  }

 private:
  using Outcome = std::optional<std::string>;  // why the write failed

  [[nodiscard]] bool ends_within(Duration time) const {
    return !written_.valid() || written_.wait_for(time) == std::future_status::ready;
  }

  std::shared_ptr<Device> device_;
  Endpoint endpoint_;
  Duration patience_;
  std::future<Outcome> written_;
};

}  // namespace

std::string to_string(const Endpoint& endpoint) {
  const auto* i2c = std::get_if<I2cAddress>(&endpoint);
  return i2c != nullptr ? fmt::format("0x{:02x} on I2C bus {}", i2c->address, i2c->bus)
                        : std::get<SpiPort>(endpoint).device;
}

Error failure_of(const Endpoint& endpoint, int error_number) {
  const auto* i2c = std::get_if<I2cAddress>(&endpoint);
  const auto place = to_string(endpoint);
  if (i2c != nullptr && (error_number == ENXIO || error_number == EREMOTEIO || error_number == EIO)) {
    return Error{fmt::format(
        "nothing answers at {}; check its wires and supply, and look for its address with `i2cdetect -y {}`", place,
        i2c->bus)};
  }
  std::string remedy = "run `sterilctl doctor`";
  if (error_number == ENOENT) remedy = "the bus is off, so " + remedy;
  if (error_number == EBUSY) remedy = "a kernel driver has it, so " + remedy;
  if (error_number == ETIMEDOUT)
    remedy = "something holds the bus, so check its wires, and the supply of each part on it";
  if (error_number == EACCES || error_number == EPERM)
    remedy = fmt::format("the daemon's user must be in the group {}", i2c != nullptr ? "i2c" : "spi");
  return failure(error_number, "write to " + place, remedy);
}

std::unique_ptr<Device> with_patience(std::unique_ptr<Device> device, const Endpoint& endpoint, Duration patience) {
  return std::make_unique<PatientDevice>(std::move(device), endpoint, patience);
}

}  // namespace sterild::hal
