#include "hal/linux/linux_device.hpp"

#include <fmt/ranges.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <sys/mman.h>

#include "tests/hal/linux/fake_kernel.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace sterild::hal {
namespace {

// Stands in for i2c-dev and spidev, and notes each call in words.
struct LinuxBuses : testing::Test, test::FakeKernel {
  [[nodiscard]] std::optional<int> open(const std::string& path) override {
    if (!path.starts_with("/dev/i2c-") && !path.starts_with("/dev/spidev")) return FakeKernel::open(path);
    return note("open " + path) < 0 ? -1 : ::memfd_create("bus", MFD_CLOEXEC);
  }

  std::optional<int> ioctl(int fd, unsigned long command, void* argument) override {
    if (command == I2C_SLAVE) return note(fmt::format("claim {:x}", reinterpret_cast<std::uintptr_t>(argument)));
    if (command == SPI_IOC_WR_MODE) return note(fmt::format("mode {}", *static_cast<std::uint8_t*>(argument)));
    if (command == I2C_RDWR) {
      const auto [first, count] = *static_cast<i2c_rdwr_ioctl_data*>(argument);
      return note(fmt::format("send {} to {:x} with flags {}: {:x}", count, first->addr, first->flags,
                              fmt::join(std::span{first->buf, first->len}, " ")));
    }
    if (command != SPI_IOC_MESSAGE(1)) return FakeKernel::ioctl(fd, command, argument);
    const auto& message = *static_cast<spi_ioc_transfer*>(argument);
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(message.tx_buf);  // NOLINT(performance-no-int-to-ptr)
    return note(fmt::format("send {} bits at {} Hz, reading to {}: {:x}", message.bits_per_word, message.speed_hz,
                            message.rx_buf, fmt::join(std::span{bytes, message.len}, " ")));
  }

  int note(const std::string& call) {
    calls.push_back(call);
    errno = error_number;
    return !failing.empty() && call.starts_with(failing) ? -1 : 0;
  }

  const std::vector<std::uint8_t> two_bytes{0x40, 0xFF};
  std::vector<std::string> calls;
  std::string failing;  // how the calls that fail begin
  int error_number = 0;
};

TEST_F(LinuxBuses, AnI2cWriteIsOneMessageToAnAddressThatNoDriverHas) {
  const auto device = linux_device(I2cAddress{3, 0x3C});
  EXPECT_THAT(calls, IsEmpty());
  device->write(two_bytes);
  device->write(std::span{two_bytes}.first(1));
  EXPECT_THAT(calls, ElementsAre("open /dev/i2c-3", "claim 3c", "send 1 to 3c with flags 0: 40 ff",
                                 "send 1 to 3c with flags 0: 40"));
}

TEST_F(LinuxBuses, AnSpiWriteIsOneTransferInMode0) {
  linux_device(SpiPort{"/dev/spidev0.1"})->write(two_bytes);
  EXPECT_THAT(calls, ElementsAre("open /dev/spidev0.1", "mode 0", "send 8 bits at 4000000 Hz, reading to 0: 40 ff"));
}

TEST_F(LinuxBuses, EachFailureNamesItsCauseAndTheNextWriteBeginsAgain) {
  const Endpoint i2c = I2cAddress{1, 0x27};
  const Endpoint spi = SpiPort{"/dev/spidev0.0"};
  for (const auto& [endpoint, call, number, words] : std::vector<std::tuple<Endpoint, std::string, int, std::string>>{
           {i2c, "open", ENOENT, "the bus is off"},
           {i2c, "open", EACCES, "the group i2c"},
           {i2c, "claim", EBUSY, "a kernel driver has it"},
           {i2c, "send", EREMOTEIO, "nothing answers at 0x27 on I2C bus 1"},
           {i2c, "send", ENXIO, "i2cdetect -y 1"},
           {i2c, "send", ETIMEDOUT, "something holds the bus"},
           {spi, "open", EPERM, "the group spi"},
           {spi, "mode", EINVAL, "/dev/spidev0.0: Invalid argument"},
           {spi, "send", ESHUTDOWN, "/dev/spidev0.0"}}) {
    const auto descriptors = test::open_descriptors();
    const auto device = linux_device(endpoint);
    failing = call;
    error_number = number;
    EXPECT_THAT(error_of([&] { device->write(two_bytes); }), HasSubstr(words));
    EXPECT_EQ(test::open_descriptors(), descriptors);
    failing.clear();
    calls.clear();
    device->write(two_bytes);
    EXPECT_THAT(calls, ElementsAre(StartsWith("open"), testing::_, StartsWith("send")));
  }
}

}  // namespace
}  // namespace sterild::hal
