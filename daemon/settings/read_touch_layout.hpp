#pragma once

#include "daemon/settings/field.hpp"
#include "daemon/settings/touch_layout.hpp"

namespace sterild::settings {

// The result means nothing if an error was recorded.
[[nodiscard]] TouchLayout read_touch_layout(const Field& document);

}  // namespace sterild::settings
