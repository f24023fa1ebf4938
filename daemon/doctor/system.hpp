#pragma once

#include <optional>

#include "daemon/doctor/machine.hpp"

namespace sterild::doctor {

// The checks of the kernel, systemd and the disk, which do not depend on the wiring. `chip` describes the GPIO chip, if
// one was found.
[[nodiscard]] std::vector<Diagnosis> check_system(const Machine& machine, const std::string& chip);

}  // namespace sterild::doctor
