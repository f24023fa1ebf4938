#include <asio/io_context.hpp>
#include <asio/serial_port.hpp>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>

#include <array>
#include <tuple>
#include <utility>

#include "daemon/loop/asio_loop.hpp"
#include "hal/error.hpp"
#include "hal/file_descriptor.hpp"

namespace sterild {
namespace {

hal::Error cannot_use(const std::string& path, int error_number) {
  std::string_view remedy = "check the path, and that the UART is enabled";
  if (error_number == EACCES) remedy = "add this user to the group that owns it, usually dialout";
  if (error_number == EBUSY) remedy = "stop the program that has it, such as sterild or a serial console";
  return hal::failure(error_number, "use the serial port " + path, remedy);
}

class AsioSerial final : public SerialPort {
 public:
  AsioSerial(asio::io_context& context, const std::string& path, unsigned baud, OnBytes on_bytes, OnFailure on_failure)
      : port_{context}, reader_{std::make_shared<Reader>(Reader{path, std::move(on_bytes), std::move(on_failure)})} {
    // Asio's own open() would change the port's modes before we know that nobody else is using it.
    hal::FileDescriptor device{::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
    if (!device) throw cannot_use(path, errno);
    if (::flock(device.get(), LOCK_EX | LOCK_NB) < 0) throw cannot_use(path, EBUSY);  // which holds against root too

    termios modes{};
    if (::tcgetattr(device.get(), &modes) < 0) throw cannot_use(path, errno);
    ::cfmakeraw(&modes);
    modes.c_cflag |= CLOCAL | CREAD;
    if (::tcsetattr(device.get(), TCSANOW, &modes) < 0) throw cannot_use(path, errno);

    try {
      port_.assign(device.release());
      port_.set_option(asio::serial_port::baud_rate{baud});
      port_.set_option(asio::serial_port::stop_bits{});
      port_.set_option(asio::serial_port::flow_control{});
    } catch (const std::system_error& error) {
      throw cannot_use(path, error.code().value());
    }
    ::ioctl(port_.native_handle(), TIOCEXCL);
    ::tcflush(port_.native_handle(), TCIOFLUSH);  // a touch from before now must not act
    read();
  }

  ~AsioSerial() override {
    ::tcflush(port_.native_handle(), TCOFLUSH);  // or closing would wait for it
    ::ioctl(port_.native_handle(), TIOCNXCL);
  }

  void write(std::string_view bytes) override {
    std::ignore = ::write(port_.native_handle(), bytes.data(), bytes.size());
  }

 private:
  struct Reader {
    std::string path;
    OnBytes on_bytes;
    OnFailure on_failure;
  };

  void read() {
    port_.async_read_some(
        asio::buffer(buffer_), [this, alive = std::weak_ptr{reader_}](std::error_code error, std::size_t count) {
          if (const auto reader = alive.lock()) {
            error ? reader->on_failure(fmt::format("lost the serial port {}: {}", reader->path, error.message()))
                  : reader->on_bytes({buffer_.data(), count});
          }
          if (!error && !alive.expired()) read();
        });
  }

  std::array<char, 256> buffer_{};
  asio::serial_port port_;
  std::shared_ptr<Reader> reader_;
};

}  // namespace

std::unique_ptr<SerialPort> AsioLoop::open_serial(const std::string& path, unsigned baud, SerialPort::OnBytes on_bytes,
                                                  SerialPort::OnFailure on_failure) {
  return std::make_unique<AsioSerial>(*context_, path, baud, std::move(on_bytes), std::move(on_failure));
}

}  // namespace sterild
