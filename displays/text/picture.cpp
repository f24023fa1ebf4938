#include "displays/text/picture.hpp"

#include <algorithm>
#include <cmath>

namespace sterild {

Colour Colour::towards(Colour other, double share) const {
  const auto mix = [&](std::uint8_t from, std::uint8_t to) {
    return static_cast<std::uint8_t>(std::lround(from + (to - from) * share));
  };
  return {mix(red, other.red), mix(green, other.green), mix(blue, other.blue)};
}

void Picture::blend(Point point, Colour colour, double share) {
  if (!size_.contains(point)) return;
  auto& pixel = pixels_[size_.index_of(point)];
  pixel = share >= 1 ? colour : pixel.towards(colour, std::max(share, 0.0));
}

void Picture::fill(text::Box box, Colour colour, int corner_radius) {
  text::for_each_dot(box, [&](Point dot, Point within) {
    const int dx = std::max({corner_radius - within.x, within.x + corner_radius + 1 - box.size.width, 0});
    const int dy = std::max({corner_radius - within.y, within.y + corner_radius + 1 - box.size.height, 0});
    blend(dot, colour, dx == 0 || dy == 0 ? 1 : corner_radius + 1 - std::hypot(dx, dy));
  });
}

void Picture::paint(text::Box box, Colour colour, const Shape& shape) {
  constexpr int samples = 3;
  text::for_each_dot(box, [&](Point dot, Point within) {
    int inside = 0;
    text::for_each_dot({{within.x * samples, within.y * samples}, {samples, samples}},
                       [&](Point sample, Point /*within*/) {
                         inside += shape((2.0 * sample.x + 1) / (box.size.width * samples) - 1,
                                         (2.0 * sample.y + 1) / (box.size.height * samples) - 1)
                                       ? 1
                                       : 0;
                       });
    blend(dot, colour, 1.0 * inside / (samples * samples));
  });
}

void Picture::write(Point corner, const text::Font& font, std::u32string_view line, Colour colour, int scale) {
  Bitmap ink{{static_cast<int>(line.size()) * font.cell.width, font.cell.height}};
  text::write(ink, {0, 0}, font, line);
  text::for_each_dot({corner, {ink.size().width * scale, ink.size().height * scale}}, [&](Point dot, Point within) {
    if (ink.at({within.x / scale, within.y / scale})) blend(dot, colour);
  });
}

void Picture::paste(Point corner, const Picture& other) {
  text::for_each_dot({corner, other.size_},
                     [&](Point dot, Point within) { blend(dot, other.pixels_[other.size_.index_of(within)]); });
}

}  // namespace sterild
