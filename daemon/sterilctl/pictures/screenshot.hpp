#pragma once

#include "daemon/protocol/panel.hpp"
#include "displays/text/picture.hpp"

namespace sterild::cli {

// The result of the `panel` method, with each display in the colours of its glass.
[[nodiscard]] Picture draw_cabinet(const protocol::Panel& panel);

}  // namespace sterild::cli
