#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/pictures/images.hpp"
#include "hal/files.hpp"

namespace sterild::cli {
namespace {

constexpr std::size_t largest_image_file = std::size_t{32} << 20U;
constexpr unsigned long longest_side = 4096;
constexpr std::uint8_t white = 255;

class PbmDecoder {
 public:
  explicit PbmDecoder(std::string_view bytes) : packed_{bytes[1] == '4'}, rest_{bytes.substr(2)} {}

  GreyImage decode() {
    const auto width = number();
    auto image = blank_image(width, number());
    if (packed_) {
      if (rest_.starts_with('#')) skip_comment();
      take(1);  // the one space that ends the header
    }
    for (auto row = image.pixels.begin(); row != image.pixels.end(); row += image.size.width) {
      const auto bits = packed_ ? take((width + 7) / 8) : "";
      for (unsigned x = 0; x < width; ++x) {
        if (packed_ ? (static_cast<unsigned char>(bits[x / 8]) & (0x80U >> x % 8)) != 0 : digit())
          row[static_cast<int>(x)] = 0;
      }
    }
    return image;
  }

 private:
  [[noreturn]] static void fail(std::string_view why) {
    throw std::invalid_argument{fmt::format("is a damaged PBM ({})", why)};
  }

  std::string_view take(std::size_t count) {
    if (rest_.size() < count) fail("it ends too soon");
    const auto taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  void skip_comment() { take(std::min(rest_.find_first_of("\r\n"), rest_.size())); }

  void skip_space() {
    do {
      if (rest_.starts_with('#')) skip_comment();
      take(std::min(rest_.find_first_not_of(" \t\r\n\v\f"), rest_.size()));
    } while (rest_.starts_with('#'));
  }

  unsigned long number() {
    skip_space();
    const auto digits = take(std::min(rest_.find_first_not_of("0123456789"), rest_.size()));
    if (digits.empty() || digits.size() > 9) fail("its header gives no size");
    return std::stoul(std::string{digits});
  }

  bool digit() {
    skip_space();
    const auto value = take(1);
    if (value != "0" && value != "1") fail("a pixel is neither 0 nor 1");
    return value == "1";
  }

  bool packed_;
  std::string_view rest_;
};

}  // namespace

GreyImage blank_image(unsigned long width, unsigned long height) {
  if (width == 0 || height == 0) throw std::invalid_argument{"has no pixels"};
  if (width > longest_side || height > longest_side) {
    throw std::invalid_argument{
        fmt::format("is too large, at {}x{}; scale it to {} pixels a side at most", width, height, longest_side)};
  }
  const Size size{static_cast<int>(width), static_cast<int>(height)};
  return {size, std::vector(size.area(), white)};
}

GreyImage decode_image(const std::string& bytes) {
  if (bytes.starts_with("\x89PNG")) return decode_png(bytes);
  if (bytes.starts_with("P1") || bytes.starts_with("P4")) return PbmDecoder{bytes}.decode();
  throw std::invalid_argument{"is neither a PNG nor a PBM; save it as one of those"};
}

GreyImage read_image(const std::string& path) {
  try {
    return decode_image(hal::read_file(path, largest_image_file));
  } catch (const std::invalid_argument& wrong) {
    throw Failure{Exit::refused, fmt::format("{} {}", path, wrong.what())};
  }
}

}  // namespace sterild::cli
