#pragma once

#include <optional>

#include "daemon/protocol/json.hpp"
#include "displays/text/bitmap.hpp"

// A bitmap on the socket is an array of rows from the top. A row is a string with '#' for a dot that is on and '.' for
// one that is off.
namespace sterild {

[[nodiscard]] Json bitmap_json(const Bitmap& bitmap);

// Nullopt unless it is such an array, with rows of one length.
[[nodiscard]] std::optional<Bitmap> bitmap_from(const Json& rows);

}  // namespace sterild
