#pragma once

#include "daemon/doctor/machine.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild::doctor {

// Whether the daemon can reach each display on I2C or SPI. `sensor_shares_i2c` says that the UV sensor is on bus 1.
[[nodiscard]] std::vector<Diagnosis> check_buses(const Machine& machine, const settings::Settings& settings,
                                                 bool sensor_shares_i2c);

}  // namespace sterild::doctor
