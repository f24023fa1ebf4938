#pragma once

#include "hal/error.hpp"
#include "hal/linux/gpiod.hpp"

namespace sterild::hal {

// A GPIO character device, with errors that say what to do.
class LinuxChip final : public Chip {
 public:
  explicit LinuxChip(std::unique_ptr<GpiodDevice> device);

  [[nodiscard]] const std::string& label() const { return info_.label; }
  [[nodiscard]] std::string description() const override;
  // A Pi 5's pins are on another chip, at the far end of PCIe.
  [[nodiscard]] bool posts_writes() const override { return info_.label == "pinctrl-rp1"; }
  [[nodiscard]] std::optional<std::string> holder(Pin pin) override { return device_->holder(pin); }
  [[nodiscard]] std::unique_ptr<Outputs> request_outputs(Levels initial, const std::string& purpose,
                                                         const Drive& drive) override;
  [[nodiscard]] std::unique_ptr<Input> request_input(Pin pin, Pull pull, const std::string& purpose) override;

 private:
  [[nodiscard]] Error refusal(int error_number, const std::vector<Pin>& pins, const std::string& purpose);

  std::unique_ptr<GpiodDevice> device_;
  GpiodDevice::Info info_;
};

}  // namespace sterild::hal
