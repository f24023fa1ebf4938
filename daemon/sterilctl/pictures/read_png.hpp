#pragma once

#include <string_view>

#include "daemon/sterilctl/pictures/read_image.hpp"

namespace sterild::cli {

// What is transparent counts as white. But where nearly all that shows is light, as in a white logo on nothing, that
// would leave nothing to see, so the shape itself counts as black. Throws std::invalid_argument.
[[nodiscard]] GreyImage decode_png(std::string_view bytes);

}  // namespace sterild::cli
