#pragma once

#include <string>
#include <vector>

#include "daemon/settings/settings.hpp"

namespace sterild::cli {

// The lines of a Raspberry Pi's config.txt that suit this wiring.
[[nodiscard]] std::vector<std::string> boot_config(const settings::Settings& settings, bool pi_5);

}  // namespace sterild::cli
