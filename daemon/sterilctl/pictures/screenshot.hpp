#pragma once

#include "daemon/protocol/json.hpp"
#include "displays/text/picture.hpp"

namespace sterild::cli {

// The result of the `panel` method, with each display in the colours of its glass.
[[nodiscard]] Picture draw_cabinet(const Json& panel);

}  // namespace sterild::cli
