#pragma once

#include <optional>
#include <vector>

#include "daemon/settings/settings.hpp"
#include "displays/lt7688/model.hpp"
#include "tests/support/manual_loop.hpp"

namespace sterild::test {

// The model of the settings' touch screen, if they have one, on the loop's serial port and its fake clock.
class WiredTft {
 public:
  WiredTft(ManualLoop& loop, const settings::Settings& settings);

  void unplug();
  void plug_in();

  // Call it after doing something to the model.
  void pump();

  std::optional<lt7688::Model> model;
  std::vector<std::string> frames;  // all that the driver has sent
  bool wire_cut = false;
  Duration stall_before_next_write{};

 private:
  class Port;

  ManualLoop& loop_;
  bool plugged_ = true;
  SerialPort::OnBytes on_bytes_;
  SerialPort::OnFailure on_failure_;
  std::unique_ptr<Timer> output_;
};

}  // namespace sterild::test
