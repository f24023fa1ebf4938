#pragma once

#include <string>

#include "displays/text/picture.hpp"

// A picture as the bytes of a file.
namespace sterild::cli {

[[nodiscard]] std::string to_png(const Picture& picture);

// 24 bits a pixel, uncompressed.
[[nodiscard]] std::string to_bmp(const Picture& picture);

}  // namespace sterild::cli
