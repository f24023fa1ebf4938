#pragma once

#include <memory>
#include <string>

#include "hal/gpio.hpp"

namespace sterild::hal {

// An output in a request of its own, off when it is requested and when it is released.
class Switch {
 public:
  Switch(Chip& chip, OutputLine line, const std::string& purpose)
      : line_{line}, output_{chip.request_outputs(line.levels(false), purpose)} {}
  Switch(const Switch&) = delete;
  Switch& operator=(const Switch&) = delete;

  // Raspberry Pi kernels keep driving a released line, so releasing alone would not put it off.
  ~Switch() { static_cast<void>(set(false)); }

  [[nodiscard]] std::error_code set(bool on) noexcept { return output_->write(line_.levels(on)); }

 private:
  OutputLine line_;
  std::unique_ptr<Outputs> output_;
};

}  // namespace sterild::hal
