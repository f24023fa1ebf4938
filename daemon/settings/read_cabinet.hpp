#pragma once

#include "daemon/settings/field.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild::settings {

// The result means nothing if an error was recorded.
[[nodiscard]] Settings read_cabinet(const Field& document);

}  // namespace sterild::settings
