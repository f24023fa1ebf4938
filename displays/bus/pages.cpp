#include "displays/bus/pages.hpp"

namespace sterild::displays {

Pages to_pages(const Bitmap& picture) {
  const auto [width, height] = graphic_size;
  Pages pages{};
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      if (!picture.at({x, y})) continue;
      pages[static_cast<std::size_t>(y / 8)][static_cast<std::size_t>(x)] |= static_cast<std::uint8_t>(1U << (y % 8));
    }
  }
  return pages;
}

Bitmap from_pages(const Pages& pages) {
  return Bitmap::from(graphic_size, [&](Point dot) {
    return (pages[static_cast<std::size_t>(dot.y / 8)][static_cast<std::size_t>(dot.x)] & (1U << (dot.y % 8))) != 0;
  });
}

}  // namespace sterild::displays
