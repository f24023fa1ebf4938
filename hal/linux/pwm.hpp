#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "hal/gpio.hpp"

namespace sterild::hal {

// The channel that a Raspberry Pi's PWM has on this pin, if it has one.
[[nodiscard]] std::optional<unsigned> pwm_channel_on(Pin pin, bool is_pi_5);

// The directory of the PWM that drives the pin, such as /sys/class/pwm/pwmchip0/pwm1, which need not exist yet. Nullopt
// if there is no such PWM chip.
[[nodiscard]] std::optional<std::filesystem::path> find_pwm(Pin pin, const Tone& tone,
                                                            const std::filesystem::path& chips);

// A pin that carries a square wave from the kernel's PWM while it is written high. It starts silent. The PWM is looked
// for at each write, since its driver and its permissions may come late; a write gives ENODEV while it is missing.
[[nodiscard]] std::unique_ptr<Outputs> open_pwm(Pin pin, const Tone& tone,
                                                const std::filesystem::path& chips = "/sys/class/pwm");

}  // namespace sterild::hal
