#pragma once

#include "daemon/settings/touch_layout.hpp"

namespace sterild::touch {

// Every item of the layout, once, with a picture for each that needs one. This is what the kit holds.
[[nodiscard]] lt7688::Flash flash_for(const settings::TouchLayout& layout);

}  // namespace sterild::touch
