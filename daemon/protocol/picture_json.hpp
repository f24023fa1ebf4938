#pragma once

#include "daemon/protocol/json.hpp"
#include "displays/text/picture.hpp"

// A colour picture on the socket has `width`, `height` and `runs`: a count and a colour, 0xRRGGBB, for each run of
// pixels, row after row.
namespace sterild {

[[nodiscard]] Json picture_json(const Picture& picture);
[[nodiscard]] Picture picture_from(const Json& json);

}  // namespace sterild
