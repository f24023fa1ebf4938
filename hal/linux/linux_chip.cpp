#include "hal/linux/linux_chip.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <utility>

#include "hal/linux/pwm.hpp"

namespace sterild::hal {

LinuxChip::LinuxChip(std::unique_ptr<GpiodDevice> device) : device_{std::move(device)}, info_{device_->info()} {}

std::string LinuxChip::description() const { return fmt::format("{} ({})", info_.name, info_.label); }

std::unique_ptr<Outputs> LinuxChip::request_outputs(Levels initial, const std::string& purpose, const Drive& drive) {
  // Requesting the line as well would take the pin away from the PWM.
  if (drive.tone) return open_pwm(initial.pins().front(), *drive.tone);
  if (auto outputs = device_->request_outputs(initial, drive.pull, "sterild " + purpose)) return outputs;
  const int error_number = errno;
  throw refusal(error_number, initial.pins(), purpose);
}

std::unique_ptr<Input> LinuxChip::request_input(Pin pin, Pull pull, const std::string& purpose) {
  auto input = device_->request_input(pin, pull, "sterild " + purpose);
  if (input && ::fcntl(input->fd(), F_SETFL, O_NONBLOCK) == 0) return input;
  const int error_number = errno;
  throw refusal(error_number, {pin}, purpose);
}

Error LinuxChip::refusal(int error_number, const std::vector<Pin>& pins, const std::string& purpose) {
  for (const auto pin : pins) {
    if (pin.number >= info_.lines) {
      return Error{fmt::format("cannot use {} for the {}: {} has {} lines; check the pin and gpio.chip", to_string(pin),
                               purpose, description(), info_.lines)};
    }
    if (const auto held_by = holder(pin)) return pin_is_busy(pin, purpose, *held_by);
  }
  return failure(error_number, fmt::format("request the lines of the {} from {}", purpose, description()));
}

}  // namespace sterild::hal
