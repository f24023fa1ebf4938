#include "hal/linux/linux_device.hpp"

#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>

#include <utility>
#include <vector>

#include "hal/file_descriptor.hpp"

namespace sterild::hal {
namespace {

// These return false on failure, and leave the cause in errno.

// I2C_SLAVE refuses an address that a kernel driver has, such as the UV sensor's. A transfer alone would not.
bool open_part(FileDescriptor& file, const I2cAddress& part) {
  file = FileDescriptor{::open(part.device().c_str(), O_RDWR | O_CLOEXEC)};
  return file && ::ioctl(file.get(), I2C_SLAVE, static_cast<unsigned long>(part.address)) == 0;
}

// Another program may have left the port in another mode.
bool open_part(FileDescriptor& file, const SpiPort& port) {
  file = FileDescriptor{::open(port.device.c_str(), O_RDWR | O_CLOEXEC)};
  std::uint8_t mode = SPI_MODE_0;
  return file && ::ioctl(file.get(), SPI_IOC_WR_MODE, &mode) == 0;
}

bool transfer(const FileDescriptor& file, const I2cAddress& part, Bytes bytes) {
  std::vector copy(bytes.begin(), bytes.end());  // the kernel's interface has no const
  i2c_msg message{.addr = part.address, .len = static_cast<std::uint16_t>(copy.size()), .buf = copy.data()};
  i2c_rdwr_ioctl_data messages{&message, 1};
  return ::ioctl(file.get(), I2C_RDWR, &messages) >= 0;
}

bool transfer(const FileDescriptor& file, const SpiPort& port, Bytes bytes) {
  spi_ioc_transfer message{.tx_buf = reinterpret_cast<std::uintptr_t>(bytes.data()),
                           .len = static_cast<std::uint32_t>(bytes.size()),
                           .speed_hz = port.hertz,
                           .bits_per_word = 8};
  return ::ioctl(file.get(), SPI_IOC_MESSAGE(1), &message) >= 0;
}

class LinuxDevice final : public Device {
 public:
  explicit LinuxDevice(Endpoint endpoint) : endpoint_{std::move(endpoint)} {}

  void write(Bytes message) override {
    const auto send = [&](const auto& part) {
      return (file_ || open_part(file_, part)) && transfer(file_, part, message);
    };
    if (std::visit(send, endpoint_)) return;
    const int error_number = errno;
    file_ = {};
    throw failure_of(endpoint_, error_number);
  }

 private:
  Endpoint endpoint_;
  FileDescriptor file_;
};

}  // namespace

std::unique_ptr<Device> linux_device(const Endpoint& endpoint) { return std::make_unique<LinuxDevice>(endpoint); }

}  // namespace sterild::hal
