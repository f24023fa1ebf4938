#include <fmt/core.h>
#include <png.h>

#include <algorithm>
#include <csetjmp>
#include <stdexcept>

#include "daemon/sterilctl/pictures/images.hpp"

namespace sterild::cli {
namespace {

constexpr int full = 255;
constexpr std::size_t bytes_a_pixel = 4;  // red, green, blue and opacity

// libpng's simplified reader scrambles interlaced 16-bit pictures, so this uses the full one. That reports an error by
// longjmp(), so whatever needs destroying is a member, and none of it is a local of a function that calls libpng.
class PngDecoder {
 public:
  explicit PngDecoder(std::string_view bytes)
      : rest_{bytes},
        png_{png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp) {})},
        info_{png_create_info_struct(png_)} {
    if (info_ == nullptr) throw std::bad_alloc{};
  }
  PngDecoder(const PngDecoder&) = delete;
  PngDecoder& operator=(const PngDecoder&) = delete;
  ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }

  GreyImage decode() {
    attempt(&PngDecoder::read_header);
    image_ = blank_image(png_get_image_width(png_, info_), png_get_image_height(png_, info_));
    opacity_.resize(image_.pixels.size());
    row_.resize(static_cast<std::size_t>(image_.size.width) * bytes_a_pixel);
    attempt(&PngDecoder::read_pixels);
    flatten();
    return std::move(image_);
  }

 private:
  static void on_error(png_structp png, png_const_charp message) {
    static_cast<PngDecoder*>(png_get_error_ptr(png))->error_ = message;
    png_longjmp(png, 1);
  }

  static void on_read(png_structp png, png_bytep bytes, std::size_t count) {
    auto& rest = static_cast<PngDecoder*>(png_get_io_ptr(png))->rest_;
    if (rest.size() < count) png_error(png, "it ends too soon");
    std::copy_n(rest.begin(), count, bytes);
    rest.remove_prefix(count);
  }

  void attempt(void (PngDecoder::*step)()) {
    if (setjmp(png_jmpbuf(png_)) != 0) throw std::invalid_argument{fmt::format("is a damaged PNG ({})", error_)};
    (this->*step)();
  }

  // Text and colour profiles are skipped unread, since they may be compressed and huge.
  void read_header() {
    constexpr std::string_view skipped{"zTXt\0iTXt\0tEXt\0iCCP\0sPLT\0", 25};
    png_set_read_fn(png_, this, on_read);
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, reinterpret_cast<png_const_bytep>(skipped.data()), 5);
    png_set_chunk_malloc_max(png_, rest_.size());
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // blank_image() has the limit, and explains it
    png_read_info(png_, info_);
  }

  void read_pixels() {
    png_set_alpha_mode(png_, PNG_ALPHA_PNG, PNG_DEFAULT_sRGB);
    png_set_expand(png_);
    png_set_scale_16(png_);
    png_set_gray_to_rgb(png_);
    png_set_add_alpha(png_, full, PNG_FILLER_AFTER);
    png_read_update_info(png_, info_);
    if (png_get_rowbytes(png_, info_) != row_.size()) png_error(png_, "its pixels can't be converted");
    if (png_get_interlace_type(png_, info_) == PNG_INTERLACE_NONE) return read_pass({0, 0}, {1, 1});
    for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; ++pass)
      read_pass({PNG_PASS_START_COL(pass), PNG_PASS_START_ROW(pass)},
                {PNG_PASS_COL_OFFSET(pass), PNG_PASS_ROW_OFFSET(pass)});
  }

  // An interlaced picture comes as seven smaller ones, of which those with no pixels are left out.
  void read_pass(Point first, Size step) {
    for (int y = first.y; y < image_.size.height && first.x < image_.size.width; y += step.height) {
      png_read_row(png_, row_.data(), nullptr);
      const auto* pixel = row_.data();
      for (int x = first.x; x < image_.size.width; x += step.width, pixel += bytes_a_pixel) {
        const auto index = image_.size.index_of({x, y});
        // The weights of ITU-R BT.601, in thousandths.
        image_.pixels[index] =
            static_cast<std::uint8_t>((299 * pixel[0] + 587 * pixel[1] + 114 * pixel[2] + 500) / 1000);
        opacity_[index] = pixel[3];
      }
    }
  }

  // A light logo may have a small dark accent or a shadow. Dark writing on a light card with clear corners is not one.
  [[nodiscard]] bool is_light_on_nothing() const {
    std::size_t clear = 0;
    std::uint64_t dark = 0;
    std::uint64_t light = 0;
    for (std::size_t index = 0; index < opacity_.size(); ++index) {
      clear += opacity_[index] <= full / 2 ? 1U : 0U;
      (image_.pixels[index] <= full / 2 ? dark : light) += opacity_[index];
    }
    return dark == 0 ? clear > 0 : dark * 10 < light && clear * 4 > opacity_.size();
  }

  void flatten() {
    const bool is_shape = is_light_on_nothing();
    for (std::size_t index = 0; index < opacity_.size(); ++index) {
      const int ink = is_shape ? image_.pixels[index] : full - image_.pixels[index];
      image_.pixels[index] = static_cast<std::uint8_t>(full - (ink * opacity_[index] + full / 2) / full);
    }
  }

  std::string_view rest_;
  std::string error_;
  png_structp png_;
  png_infop info_;
  GreyImage image_;
  std::vector<std::uint8_t> opacity_;
  std::vector<png_byte> row_;
};

}  // namespace

GreyImage decode_png(std::string_view bytes) { return PngDecoder{bytes}.decode(); }

}  // namespace sterild::cli
