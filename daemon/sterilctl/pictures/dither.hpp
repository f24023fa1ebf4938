#pragma once

#include "daemon/sterilctl/pictures/read_image.hpp"

namespace sterild::cli {

// Scales the image to fit, keeping its shape, and diffuses its greys. Black is a dot that is on. A black and white
// image of the right size comes through unchanged.
[[nodiscard]] Bitmap dither(const GreyImage& image, Size size);

}  // namespace sterild::cli
