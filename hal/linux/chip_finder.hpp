#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "hal/gpio.hpp"

namespace sterild::hal {

// `wanted` is "auto" for a Raspberry Pi's header, or a label, a name such as gpiochip0, or a path. Throws hal::Error.
[[nodiscard]] std::unique_ptr<Chip> find_chip(const std::string& wanted, const std::filesystem::path& devices = "/dev");

}  // namespace sterild::hal
