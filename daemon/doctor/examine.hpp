#pragma once

#include "daemon/doctor/boot_config.hpp"
#include "daemon/settings/load.hpp"

namespace sterild::doctor {

// The findings of every check, with the lines that config.txt lacks. It only looks, and requests no line.
[[nodiscard]] Examined examine(const Machine& machine, const settings::Loaded& loaded);

}  // namespace sterild::doctor
