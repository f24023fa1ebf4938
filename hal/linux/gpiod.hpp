#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "hal/gpio.hpp"

// All that depends on libgpiod's version is behind this header.
namespace sterild::hal {

struct OpenedChip {
  std::unique_ptr<Chip> chip;  // null on failure
  std::string label;
  int error_number = 0;
};

[[nodiscard]] OpenedChip open_gpiod_chip(const std::filesystem::path& device);

}  // namespace sterild::hal
