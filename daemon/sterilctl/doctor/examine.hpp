#pragma once

#include "daemon/settings/load.hpp"
#include "daemon/sterilctl/doctor/boot_config.hpp"

namespace sterild::cli {

// The findings of every check, with the lines that config.txt lacks. It only looks, and requests no line.
[[nodiscard]] Examined examine(const Machine& machine, const settings::Loaded& loaded);

}  // namespace sterild::cli
