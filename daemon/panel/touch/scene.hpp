#pragma once

#include <vector>

#include "daemon/panel/screens/message.hpp"
#include "daemon/settings/touch_layout.hpp"
#include "displays/lt7688/screen.hpp"

namespace sterild::touch {

// Whether the button would do anything now.
[[nodiscard]] bool is_enabled(settings::TouchButton button, const Status& status);

[[nodiscard]] std::vector<lt7688::Layer> scene_for(const settings::TouchLayout& layout, const Status& status,
                                                   const screens::Message& message, Language language);

// What a module with this layout's kit shows once it has been sent the scene.
[[nodiscard]] lt7688::Screen preview(const settings::TouchLayout& layout, const std::vector<lt7688::Layer>& scene);

}  // namespace sterild::touch
