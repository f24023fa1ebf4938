#pragma once

#include "hal/device.hpp"

namespace sterild::hal {

// A part behind i2c-dev or spidev. Its file is opened at the first write, and again after any failure.
[[nodiscard]] std::unique_ptr<Device> linux_device(const Endpoint& endpoint);

}  // namespace sterild::hal
