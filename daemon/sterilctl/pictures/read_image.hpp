#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "displays/text/bitmap.hpp"

namespace sterild::cli {

// Row after row, from 0 for black to 255 for white.
struct GreyImage {
  Size size;
  std::vector<std::uint8_t> pixels;
};

// A white image. Throws std::invalid_argument if the size is beyond the limit.
[[nodiscard]] GreyImage blank_image(unsigned long width, unsigned long height);

// A PNG, or a PBM in either form. Throws Failure.
[[nodiscard]] GreyImage read_image(const std::string& path);
// The same from a file's bytes. Throws std::invalid_argument.
[[nodiscard]] GreyImage decode_image(const std::string& bytes);

}  // namespace sterild::cli
