#include <png.h>

#include <random>

#include "daemon/sterilctl/pictures/images.hpp"
#include "tests/support/testing.hpp"

namespace sterild::cli {
namespace {

struct PngForm {
  int colour_type;
  int depth;
  bool is_interlaced = false;
};

// What the dots that are on, and those that are off, are made of.
enum class Paint : std::uint8_t { black_on_white, black_on_clear, white_on_clear };

// The samples of one pixel. With no alpha channel, a tRNS chunk makes the colour of the dots that are off clear.
std::vector<int> samples_of(bool is_on, PngForm form, Paint paint) {
  const int most = (1 << form.depth) - 1;
  if (form.colour_type == PNG_COLOR_TYPE_PALETTE) return {is_on ? 1 : 0};
  const bool is_white = is_on == (paint == Paint::white_on_clear);
  std::vector samples((form.colour_type & PNG_COLOR_MASK_COLOR) != 0 ? 3U : 1U, is_white ? most : 0);
  if ((form.colour_type & PNG_COLOR_MASK_ALPHA) != 0)
    samples.push_back(is_on || paint == Paint::black_on_white ? most : 0);
  return samples;
}

std::vector<png_byte> row_of(const Bitmap& dots, int y, PngForm form, Paint paint) {
  std::vector<png_byte> row;
  for (int x = 0; x < dots.size().width; ++x) {
    for (const int sample : samples_of(dots.at({x, y}), form, paint))
      row.insert(row.end(), form.depth == 16 ? 2 : 1, static_cast<png_byte>(sample));
  }
  return row;
}

std::string png_of(const Bitmap& dots, PngForm form, Paint paint) {
  std::string bytes;
  auto* png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  auto* info = png_create_info_struct(png);
  const auto append = [](png_structp writer, png_bytep data, std::size_t size) {
    static_cast<std::string*>(png_get_io_ptr(writer))->append(data, data + size);
  };
  png_set_write_fn(png, &bytes, append, [](png_structp /*writer*/) {});
  png_set_IHDR(png, info, static_cast<png_uint_32>(dots.size().width), static_cast<png_uint_32>(dots.size().height),
               form.depth, form.colour_type, form.is_interlaced ? PNG_INTERLACE_ADAM7 : PNG_INTERLACE_NONE, 0, 0);
  const png_byte off = paint == Paint::white_on_clear ? 0 : 255;
  const auto on = static_cast<png_byte>(255 - off);
  const std::array palette{png_color{off, off, off}, png_color{on, on, on}};
  if (form.colour_type == PNG_COLOR_TYPE_PALETTE) png_set_PLTE(png, info, palette.data(), 2);
  const png_byte clear = 0;
  const auto level = static_cast<png_uint_16>(samples_of(false, form, paint).front());
  const png_color_16 colour{0, level, level, level, level};
  if (paint != Paint::black_on_white && (form.colour_type & PNG_COLOR_MASK_ALPHA) == 0)
    png_set_tRNS(png, info, &clear, 1, &colour);
  png_write_info(png, info);
  png_set_packing(png);
  for (int pass = png_set_interlace_handling(png); pass > 0; --pass) {
    for (int y = 0; y < dots.size().height; ++y) png_write_row(png, row_of(dots, y, form, paint).data());
  }
  png_write_end(png, info);
  png_destroy_write_struct(&png, &info);
  return bytes;
}

std::vector<PngForm> every_png_form() {
  std::vector<PngForm> forms;
  for (const bool is_interlaced : {false, true}) {
    for (const int depth : {1, 2, 4, 8, 16}) forms.push_back({PNG_COLOR_TYPE_GRAY, depth, is_interlaced});
    for (const int depth : {1, 2, 4, 8}) forms.push_back({PNG_COLOR_TYPE_PALETTE, depth, is_interlaced});
    for (const int type : {PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_GRAY_ALPHA, PNG_COLOR_TYPE_RGB_ALPHA})
      forms.insert(forms.end(), {{type, 8, is_interlaced}, {type, 16, is_interlaced}});
  }
  return forms;
}

TEST(Png, EveryDepthInterlacingPaletteAndTransparencyGivesTheSameDots) {
  std::mt19937 random{11};
  for (const auto form : every_png_form()) {
    // The small sizes leave some passes of the interlacing empty.
    for (const Size size : {Size{128, 64}, Size{2, 1}, Size{1, 3}, Size{5, 9}}) {
      const auto dots =
          Bitmap::from(size, [&](Point dot) { return dot.x + dot.y < 2 ? dot.x + dot.y == 0 : random() % 2 == 0; });
      for (const auto paint : {Paint::black_on_white, Paint::black_on_clear, Paint::white_on_clear}) {
        ASSERT_EQ(dither(decode_image(png_of(dots, form, paint)), size), dots)
            << "type " << form.colour_type << ", depth " << form.depth << ", interlaced " << form.is_interlaced
            << ", paint " << static_cast<int>(paint);
      }
    }
  }
}

TEST(Png, ALightLogoKeepsItsShapeDespiteAnAccentButALightCardStaysPaper) {
  const auto dots_of = [](auto is_opaque) {
    std::vector<png_byte> pixels;
    for (int index = 0; index < 400; ++index)
      pixels.insert(pixels.end(),
                    {static_cast<png_byte>(index == 210 ? 0 : 255), static_cast<png_byte>(is_opaque(index) ? 255 : 0)});
    png_image image{.version = PNG_IMAGE_VERSION, .width = 20, .height = 20, .format = PNG_FORMAT_GA};
    std::string bytes(4000, '\0');
    png_alloc_size_t size = bytes.size();
    png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, nullptr);
    return std::ranges::count(decode_image(bytes).pixels, 0);
  };
  EXPECT_EQ(dots_of([](int index) { return index >= 200; }), 199);
  EXPECT_EQ(dots_of([](int index) { return index > 0; }), 1);
}

TEST(Png, OneThatIsCutShortOrHasAFlippedBitIsRefusedOrUnharmed) {
  const auto dots = Bitmap::from({16, 16}, [](Point dot) { return dot.x < dot.y; });
  const auto whole = png_of(dots, {PNG_COLOR_TYPE_GRAY, 16, true}, Paint::black_on_white);
  int refused = 0;
  for (std::size_t at = 0; at < whole.size(); ++at) {
    auto flipped = whole;
    flipped[at] ^= 1;
    for (const auto& bytes : {whole.substr(0, at), flipped}) try {
        EXPECT_EQ(dither(decode_image(bytes), dots.size()), dots) << at;
      } catch (const std::invalid_argument& /*damaged*/) {
        ++refused;
      }
  }
  EXPECT_GT(refused, std::ssize(whole));
}

}  // namespace
}  // namespace sterild::cli
