#pragma once

#include <memory>
#include <random>
#include <string>

#include "daemon/loop/event_loop.hpp"
#include "displays/lt7688/model.hpp"
#include "hal/file_descriptor.hpp"

namespace sterild {

// The TFT's model on a real pseudo-terminal, which a program opens as it would the UART.
class PtyTft {
 public:
  PtyTft(EventLoop& loop, lt7688::Flash flash, unsigned baud);

  // The terminal's path. While the module is unplugged, that path does not exist.
  [[nodiscard]] const std::string& port() const { return port_; }

  // Opens the terminal for a host on the same loop. A real module carries on while its host is held up, but the model
  // is held up with it. So the model catches up whenever the host uses this port. Throws hal::Error.
  [[nodiscard]] std::unique_ptr<SerialPort> open(SerialPort::OnBytes on_bytes, SerialPort::OnFailure on_failure);

  // As with a USB adapter, unplugging removes the port too. plug_in() brings the module back freshly powered.
  void unplug();
  void plug_in();
  // A babbling module sends random bytes without a pause, and hears nothing.
  void set_babbling(bool babbling);

  // Do something to the model, and then call pump().
  [[nodiscard]] lt7688::Model& model() { return model_; }
  void pump();

 private:
  class HostPort;

  void connect();
  void read();
  void babble();

  EventLoop& loop_;
  lt7688::Model model_;
  std::string port_;
  hal::FileDescriptor master_;
  hal::FileDescriptor slave_;  // kept open, or the master would read as hung up between users
  std::unique_ptr<Watch> input_;
  std::unique_ptr<Timer> output_;
  std::minstd_rand random_;
  std::unique_ptr<Timer> babble_;  // null unless the module is babbling
};

}  // namespace sterild
