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
#include "hal/wakeup.hpp"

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
  AsioSerial(AsioLoop& loop, const std::string& path, unsigned baud, OnBytes on_bytes, OnFailure on_failure)
      : reader_{std::make_shared<Reader>(Reader{path, std::move(on_bytes), std::move(on_failure)})} {
    // Asio's own open() would change the port's modes before we know that nobody else is using it.
    device_ = hal::FileDescriptor{::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
    if (!device_) throw cannot_use(path, errno);
    if (::flock(device_.get(), LOCK_EX | LOCK_NB) < 0) throw cannot_use(path, EBUSY);  // flock binds root too

    termios modes{};
    if (::tcgetattr(device_.get(), &modes) < 0) throw cannot_use(path, errno);
    ::cfmakeraw(&modes);
    modes.c_cflag |= CLOCAL | CREAD;
    if (::tcsetattr(device_.get(), TCSANOW, &modes) < 0) throw cannot_use(path, errno);

    try {
      asio::serial_port port{loop.context(), ::fcntl(device_.get(), F_DUPFD_CLOEXEC, 0)};
      port.set_option(asio::serial_port::baud_rate{baud});
      port.set_option(asio::serial_port::stop_bits{});
      port.set_option(asio::serial_port::flow_control{});
    } catch (const std::system_error& error) {
      throw cannot_use(path, error.code().value());
    }
    ::ioctl(device_.get(), TIOCEXCL);
    ::tcflush(device_.get(), TCIOFLUSH);  // a touch from before now must not act
    watch_ = loop.watch(device_.get(), [this] { read(); });
  }

  ~AsioSerial() override {
    ::tcflush(device_.get(), TCOFLUSH);  // close() would wait for unsent bytes
    ::ioctl(device_.get(), TIOCNXCL);
  }

  void write(std::string_view bytes) override { std::ignore = ::write(device_.get(), bytes.data(), bytes.size()); }

  bool has_input() override { return hal::is_readable(device_.get()); }

 private:
  struct Reader {
    std::string path;
    OnBytes on_bytes;
    OnFailure on_failure;
  };

  // Bytes stay in the kernel until they are handed on, so that has_input() sees them all.
  void read() {
    const auto reader = reader_;  // a copy, since the callbacks may destroy this port
    std::array<char, 256> buffer{};
    const auto count = ::read(device_.get(), buffer.data(), buffer.size());
    if (count > 0) return reader->on_bytes({buffer.data(), static_cast<std::size_t>(count)});
    if (count < 0 && errno == EAGAIN) return;
    const auto why = count == 0 ? "End of file" : std::generic_category().message(errno);
    watch_.reset();
    reader->on_failure(fmt::format("lost the serial port {}: {}", reader->path, why));
  }

  hal::FileDescriptor device_;
  std::shared_ptr<Reader> reader_;
  std::unique_ptr<Watch> watch_;
};

}  // namespace

std::unique_ptr<SerialPort> AsioLoop::open_serial(const std::string& path, unsigned baud, SerialPort::OnBytes on_bytes,
                                                  SerialPort::OnFailure on_failure) {
  return std::make_unique<AsioSerial>(*this, path, baud, std::move(on_bytes), std::move(on_failure));
}

}  // namespace sterild
