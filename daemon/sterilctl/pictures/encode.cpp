#include <fmt/core.h>
#include <png.h>

#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/pictures/images.hpp"

namespace sterild::cli {

std::string to_png(const Picture& picture) {
  static_assert(sizeof(Colour) == 3);
  png_image png{.version = PNG_IMAGE_VERSION,
                .width = static_cast<png_uint_32>(picture.size().width),
                .height = static_cast<png_uint_32>(picture.size().height),
                .format = PNG_FORMAT_RGB};
  png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(png);
  std::string bytes(length, '\0');
  if (png_image_write_to_memory(&png, bytes.data(), &length, 0, picture.pixels().data(), 0, nullptr) == 0) {
    throw Failure{Exit::refused, fmt::format("cannot make a PNG: {}", &png.message[0])};
  }
  bytes.resize(length);
  return bytes;
}

// Rows go from the bottom up, in blue, green and red, each padded to four bytes.
std::string to_bmp(const Picture& picture) {
  const auto size = picture.size();
  std::string rows;
  for (int y = size.height - 1; y >= 0; --y) {
    for (int x = 0; x < size.width; ++x) {
      const auto pixel = picture.pixels()[size.index_of({x, y})];
      rows += {static_cast<char>(pixel.blue), static_cast<char>(pixel.green), static_cast<char>(pixel.red)};
    }
    rows.resize((rows.size() + 3) / 4 * 4);
  }

  constexpr int headers = 54;
  constexpr int info_header = 40;
  constexpr int one_plane_of_24_bits = 1 | 24 << 16;
  constexpr int pixels_a_metre = 2835;
  const auto length = static_cast<int>(rows.size());
  std::string file = "BM";
  for (const int field : {headers + length, 0, headers, info_header, size.width, size.height, one_plane_of_24_bits, 0,
                          length, pixels_a_metre, pixels_a_metre, 0, 0}) {
    for (int shift = 0; shift < 32; shift += 8) file += static_cast<char>(field >> shift);
  }
  return file + rows;
}

}  // namespace sterild::cli
