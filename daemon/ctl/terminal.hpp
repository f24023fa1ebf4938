#pragma once

#include <optional>

#include "displays/text/bitmap.hpp"

namespace sterild::ctl {

// In character cells. Nullopt unless standard output is a terminal that can move its cursor.
[[nodiscard]] std::optional<Size> terminal_size();

}  // namespace sterild::ctl
