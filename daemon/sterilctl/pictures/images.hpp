#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "displays/text/bitmap.hpp"
#include "displays/text/picture.hpp"

// Image files, to and from the displays.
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

// What is transparent counts as white. But where nearly all that shows is light, as in a white logo on nothing, that
// would leave nothing to see, so the shape itself counts as black. Throws std::invalid_argument.
[[nodiscard]] GreyImage decode_png(std::string_view bytes);

// Scales the image to fit, keeping its shape, and diffuses its greys. Black is a dot that is on. A black and white
// image of the right size comes through unchanged.
[[nodiscard]] Bitmap dither(const GreyImage& image, Size size);

// A picture as the bytes of a file. The BMP has 24 bits a pixel, uncompressed.
[[nodiscard]] std::string to_png(const Picture& picture);
[[nodiscard]] std::string to_bmp(const Picture& picture);

}  // namespace sterild::cli
