#pragma once

#include "daemon/doctor/boot_config.hpp"
#include "daemon/doctor/machine.hpp"
#include "daemon/settings/load.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild::doctor {

// The findings of every check, with the lines that config.txt lacks. It only looks, and requests no line.
[[nodiscard]] Examined examine(const Machine& machine, const settings::Loaded& loaded);

// The checks of the kernel, systemd and the disk, which do not depend on the wiring. `chip` describes the GPIO chip, if
// one was found.
[[nodiscard]] std::vector<Diagnosis> check_system(const Machine& machine, const std::string& chip);

// Whether the daemon can reach each display on I2C or SPI. `sensor_shares_i2c` says that the UV sensor is on bus 1.
[[nodiscard]] std::vector<Diagnosis> check_buses(const Machine& machine, const settings::Settings& settings,
                                                 bool sensor_shares_i2c);

}  // namespace sterild::doctor
