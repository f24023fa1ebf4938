#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "hal/gpio.hpp"

namespace sterild::hal {

// An output in a request of its own, off when it is requested and when it is released. Its pull is towards off too,
// since a pin keeps its pull when the kernel releases it.
class Switch {
 public:
  Switch(Chip& chip, OutputLine line, const std::string& purpose, const std::optional<Tone>& tone = {})
      : line_{line}, output_{chip.request_outputs(line.levels(false), purpose, {pull_away_from(line.active), tone})} {}
  Switch(const Switch&) = delete;
  Switch& operator=(const Switch&) = delete;

  // Raspberry Pi kernels keep driving a released line, so releasing alone would not put the output off.
  ~Switch() { static_cast<void>(set(false)); }

  [[nodiscard]] std::error_code set(bool on) noexcept {
    const auto error = output_->write(line_.levels(on && !killed_));
    return on && killed_ ? output_->write(line_.levels(false)) : error;  // kill() may have come in between
  }

  // Puts the output off for good. A signal handler on any thread may call this.
  void kill() noexcept {
    killed_ = true;
    static_cast<void>(set(false));
  }

 private:
  OutputLine line_;
  std::atomic<bool> killed_{false};
  std::unique_ptr<Outputs> output_;
};

}  // namespace sterild::hal
