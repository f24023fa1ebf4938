#include "daemon/ctl/pictures/picture.hpp"

#include <fmt/core.h>
#include <png.h>

#include <algorithm>

#include "daemon/ctl/failure.hpp"
#include "hal/files.hpp"

namespace sterild::ctl {

void Picture::set(Point point, Colour colour) {
  if (size_.contains(point)) pixels_[size_.index_of(point)] = colour;
}

void Picture::fill(text::Box box, Colour colour, int corner_radius) {
  text::for_each_dot(box, [&](Point dot, Point within) {
    const int dx = std::max({corner_radius - within.x, within.x + corner_radius + 1 - box.size.width, 0});
    const int dy = std::max({corner_radius - within.y, within.y + corner_radius + 1 - box.size.height, 0});
    if (dx * dx + dy * dy <= corner_radius * (corner_radius + 1)) set(dot, colour);
  });
}

void Picture::write(Point corner, std::u32string_view line, Colour colour) {
  const auto& font = text::heading_font;
  Bitmap ink{{static_cast<int>(line.size()) * font.cell.width, font.cell.height}};
  text::write(ink, {0, 0}, font, line);
  text::for_each_dot({corner, ink.size()}, [&](Point dot, Point within) {
    if (ink.at(within)) set(dot, colour);
  });
}

void Picture::paste(Point corner, const Picture& other) {
  text::for_each_dot({corner, other.size_},
                     [&](Point dot, Point within) { set(dot, other.pixels_[other.size_.index_of(within)]); });
}

void Picture::save_png(const std::string& path) const {
  static_assert(sizeof(Colour) == 3);
  png_image png{.version = PNG_IMAGE_VERSION,
                .width = static_cast<png_uint_32>(size_.width),
                .height = static_cast<png_uint_32>(size_.height),
                .format = PNG_FORMAT_RGB};
  png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(png);
  std::string bytes(length, '\0');
  if (png_image_write_to_memory(&png, bytes.data(), &length, 0, pixels_.data(), 0, nullptr) == 0) {
    throw Failure{Exit::refused, fmt::format("cannot encode {}: {}", path, &png.message[0])};
  }
  bytes.resize(length);
  hal::write_file(path, bytes);
}

}  // namespace sterild::ctl
