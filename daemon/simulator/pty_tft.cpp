#include "daemon/simulator/pty_tft.hpp"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <map>
#include <tuple>
#include <utility>

#include "hal/error.hpp"

namespace sterild {
namespace {

bool is_set_to(const hal::FileDescriptor& terminal, unsigned baud) {
  const std::map<unsigned, speed_t> speeds{{2400, B2400},   {4800, B4800},   {9600, B9600},    {19200, B19200},
                                           {38400, B38400}, {57600, B57600}, {115200, B115200}};
  termios modes{};
  return ::tcgetattr(terminal.get(), &modes) == 0 && ::cfgetospeed(&modes) == speeds.at(baud);
}

}  // namespace

class PtyTft::HostPort final : public SerialPort {
 public:
  HostPort(PtyTft& module, std::unique_ptr<SerialPort> port) : module_{module}, port_{std::move(port)} {}

  [[nodiscard]] bool is_open() const override { return port_->is_open(); }

  void write(std::string_view bytes) override {
    port_->write(bytes);
    module_.read();
  }

  bool has_input() override {
    module_.pump();
    return port_->has_input();
  }

 private:
  PtyTft& module_;
  std::unique_ptr<SerialPort> port_;
};

PtyTft::PtyTft(EventLoop& loop, lt7688::Flash flash, unsigned baud)
    : loop_{loop}, model_{std::move(flash), baud}, output_{loop.timer([this] { pump(); })} {
  connect();
}

void PtyTft::connect() {
  master_ = hal::checked(::posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC), "create a pseudo-terminal");
  std::array<char, 64> name{};
  if (::unlockpt(master_.get()) < 0 || ::ptsname_r(master_.get(), name.data(), name.size()) != 0)
    throw hal::failure(errno, "name a pseudo-terminal");
  port_ = name.data();
  slave_ = hal::checked(::open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC), "open a pseudo-terminal");

  termios modes{};
  ::tcgetattr(slave_.get(), &modes);
  ::cfmakeraw(&modes);  // otherwise the terminal would echo the model's replies back to the model
  ::tcsetattr(slave_.get(), TCSANOW, &modes);
  input_ = loop_.watch(master_.get(), [this] { read(); });
}

std::unique_ptr<SerialPort> PtyTft::open(SerialPort::OnBytes on_bytes, SerialPort::OnFailure on_failure) {
  return std::make_unique<HostPort>(
      *this, loop_.open_serial(port_, model_.baud(), std::move(on_bytes), std::move(on_failure)));
}

void PtyTft::unplug() {
  input_.reset();
  master_ = {};
  slave_ = {};
  port_ = "/dev/pts/unplugged";
}

void PtyTft::plug_in() {
  if (master_) return;
  connect();
  model_.restart(loop_.now());
  pump();
}

// At the wrong baud rate, the module understands nothing that it receives.
void PtyTft::read() {
  std::array<char, 256> buffer{};
  for (ssize_t count = 0; (count = ::read(master_.get(), buffer.data(), buffer.size())) > 0;) {
    if (!babble_ && is_set_to(slave_, model_.baud()))
      model_.receive({buffer.data(), static_cast<std::size_t>(count)}, loop_.now());
  }
  pump();
}

void PtyTft::set_babbling(bool babbling) {
  babble_ = babbling ? loop_.timer([this] { babble(); }) : nullptr;
  if (babble_) babble();
}

// The random bytes include frames' starts and ends, to lead the parser astray.
void PtyTft::babble() {
  constexpr auto period = 10ms;
  std::string bytes = "\xE4\x1B\x11\xEE\xAA";
  while (std::ssize(bytes) < model_.baud() / 10 / (1s / period)) bytes += static_cast<char>(random_() >> 8U);
  if (master_) std::ignore = ::write(master_.get(), bytes.data(), bytes.size());
  babble_->set(loop_.now() + period);
}

void PtyTft::pump() {
  const auto bytes = model_.take_output(loop_.now());
  if (master_ && !bytes.empty()) std::ignore = ::write(master_.get(), bytes.data(), bytes.size());
  // A UART hands bytes over in batches too.
  const auto next = model_.next_output();
  output_->set(next == never ? never : next + 1ms);
}

}  // namespace sterild
