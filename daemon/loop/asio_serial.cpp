#include <asio/serial_port_base.hpp>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>

#include <array>
#include <atomic>
#include <thread>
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

hal::FileDescriptor open_port(const std::string& path, unsigned baud) {
  // Asio's own open() would change the port's modes before we know that nobody else is using it.
  hal::FileDescriptor device{::open(path.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
  if (!device) throw cannot_use(path, errno);
  if (::flock(device.get(), LOCK_EX | LOCK_NB) < 0) throw cannot_use(path, EBUSY);  // flock binds root too

  termios modes{};
  if (::tcgetattr(device.get(), &modes) < 0) throw cannot_use(path, errno);
  ::cfmakeraw(&modes);
  modes.c_cflag |= CLOCAL | CREAD;
  std::error_code error;
  using Base = asio::serial_port_base;
  const auto store = [&](const auto& option) {
    static_cast<void>(option.store(modes, error));
    if (error) throw cannot_use(path, error.value());
  };
  store(Base::baud_rate{baud});
  store(Base::stop_bits{});
  store(Base::flow_control{});
  if (::tcsetattr(device.get(), TCSANOW, &modes) < 0) throw cannot_use(path, errno);
  ::ioctl(device.get(), TIOCEXCL);
  ::tcflush(device.get(), TCIOFLUSH);  // a touch from before now must not act
  return device;
}

// A USB adapter that is wedged makes its opening wait for seconds, and its closing for half a minute, whatever has been
// flushed. So a thread of the port's own does both, and nobody waits for that thread.
class AsioSerial final : public SerialPort {
 public:
  AsioSerial(AsioLoop& loop, const std::string& path, unsigned baud, OnBytes on_bytes, OnFailure on_failure)
      : loop_{loop},
        reader_{std::make_shared<Reader>(Reader{path, std::move(on_bytes), std::move(on_failure)})},
        watch_{loop.watch(keeper_->tried.fd(), [this] { take_device(); })} {
    std::thread{[keeper = keeper_, path, baud] { keeper->keep(path, baud); }}.detach();
  }

  // The port is free for others at once, however long its closing takes.
  ~AsioSerial() override {
    watch_.reset();
    if (is_open()) {
      ::tcflush(device_, TCOFLUSH);
      ::ioctl(device_, TIOCNXCL);
      ::flock(device_, LOCK_UN);
    }
    keeper_->is_wanted = false;
    keeper_->is_wanted.notify_one();
  }

  [[nodiscard]] bool is_open() const override { return device_ != hal::no_fd; }

  void write(std::string_view bytes) override {
    if (!is_open()) return void(early_bytes_ += bytes);
    std::ignore = ::write(device_, bytes.data(), bytes.size());
  }

  bool has_input() override { return is_open() && hal::is_readable(device_); }

 private:
  struct Reader {
    std::string path;
    OnBytes on_bytes;
    OnFailure on_failure;
  };

  struct Keeper {
    void keep(const std::string& path, unsigned baud) {
      hal::FileDescriptor opened;
      try {
        opened = open_port(path, baud);
      } catch (const hal::Error& error) {
        problem = error.what();
      }
      device = opened.get();
      tried.signal();
      is_wanted.wait(true);
    }

    std::string problem;  // written before `device`
    std::atomic<int> device = hal::no_fd;
    std::atomic<bool> is_wanted = true;
    hal::Wakeup tried;
  };

  void take_device() {
    const auto reader = reader_;  // a copy, since the callbacks may destroy this port
    device_ = keeper_->device;
    watch_ = is_open() ? loop_.watch(device_, [this] { read(); }) : nullptr;
    if (!is_open()) return reader->on_failure(keeper_->problem);
    write(std::exchange(early_bytes_, {}));
    reader->on_bytes({});
  }

  // Bytes stay in the kernel until they are handed on, so that has_input() sees them all.
  void read() {
    const auto reader = reader_;  // a copy, since the callbacks may destroy this port
    std::array<char, 256> buffer{};
    const auto count = ::read(device_, buffer.data(), buffer.size());
    if (count > 0) return reader->on_bytes({buffer.data(), static_cast<std::size_t>(count)});
    if (count < 0 && errno == EAGAIN) return;
    const auto why = count == 0 ? "End of file" : std::generic_category().message(errno);
    watch_.reset();
    reader->on_failure(fmt::format("lost the serial port {}: {}", reader->path, why));
  }

  AsioLoop& loop_;
  std::shared_ptr<Keeper> keeper_ = std::make_shared<Keeper>();
  int device_ = hal::no_fd;  // which the keeper owns
  std::string early_bytes_;
  std::shared_ptr<Reader> reader_;
  std::unique_ptr<Watch> watch_;
};

}  // namespace

std::unique_ptr<SerialPort> AsioLoop::open_serial(const std::string& path, unsigned baud, SerialPort::OnBytes on_bytes,
                                                  SerialPort::OnFailure on_failure) {
  return std::make_unique<AsioSerial>(*this, path, baud, std::move(on_bytes), std::move(on_failure));
}

}  // namespace sterild
