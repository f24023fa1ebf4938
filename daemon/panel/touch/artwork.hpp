#pragma once

#include "daemon/settings/touch_layout.hpp"

namespace sterild::touch {

// The content of the kit: every item of the layout, with a picture for each item that needs one.
[[nodiscard]] lt7688::Flash flash_for(const settings::TouchLayout& layout);

}  // namespace sterild::touch
