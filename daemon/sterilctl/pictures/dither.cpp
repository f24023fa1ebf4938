#include <algorithm>
#include <utility>

#include "daemon/sterilctl/pictures/images.hpp"

namespace sterild::cli {
namespace {

Size fitted(Size image, Size room) {
  const bool wider = image.width * room.height > room.width * image.height;
  return wider ? Size{room.width, std::max(1, image.height * room.width / image.width)}
               : Size{std::max(1, image.width * room.height / image.height), room.height};
}

// The mean of the pixels under a dot, or the one pixel under it when the image is enlarged.
int grey_under(Point dot, const GreyImage& image, Size scaled) {
  const auto range = [](int index, int from, int to) {
    return std::pair{index * from / to, std::max(index * from / to + 1, (index + 1) * from / to)};
  };
  const auto [left, right] = range(dot.x, image.size.width, scaled.width);
  const auto [top, bottom] = range(dot.y, image.size.height, scaled.height);
  int sum = 0;
  for (int y = top; y < bottom; ++y) {
    for (int x = left; x < right; ++x) sum += image.pixels[image.size.index_of({x, y})];
  }
  return sum / ((right - left) * (bottom - top));
}

}  // namespace

// Floyd and Steinberg's weights, in sixteenths.
Bitmap dither(const GreyImage& image, Size size) {
  const auto scaled = fitted(image.size, size);
  const Point margin{(size.width - scaled.width) / 2, (size.height - scaled.height) / 2};
  Bitmap bitmap{size};

  std::vector<int> below(static_cast<std::size_t>(scaled.width) + 2);
  for (int y = 0; y < scaled.height; ++y) {
    auto carried = std::exchange(below, std::vector<int>(below.size()));
    for (int x = 0; x < scaled.width; ++x) {
      const auto here = static_cast<std::size_t>(x) + 1;
      const int grey = grey_under({x, y}, image, scaled) + carried[here] / 16;
      const bool dark = grey < 128;
      bitmap.set({margin.x + x, margin.y + y}, dark);

      const int error = dark ? grey : grey - 255;
      carried[here + 1] += 7 * error;
      below[here - 1] += 3 * error;
      below[here] += 5 * error;
      below[here + 1] += error;
    }
  }
  return bitmap;
}

}  // namespace sterild::cli
