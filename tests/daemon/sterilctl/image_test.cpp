#include "daemon/sterilctl/pictures/images.hpp"
#include "tests/support/lcd_rig.hpp"
#include "tests/support/pbm.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::cli {
namespace {

struct Images : testing::Test {
  static Bitmap shown(const std::string& path) { return dither(read_image(path), displays::graphic_size); }
  std::string error_in(const std::string& bytes) const {
    return error_of([&] { return read_image(scratch.write("image", bytes)); });
  }
  std::string saved(const Picture& picture) const { return scratch.write("image.png", to_png(picture)); }

  test::Scratch scratch;
  std::mt19937 random{3};
  Bitmap bitmap = test::random_bitmap(random);
};

TEST_F(Images, BlackAndWhiteOfTheRightSizeGoesThroughPixelForPixel) {
  EXPECT_EQ(shown(scratch.write("plain.pbm", test::plain_pbm(bitmap))), bitmap);

  Picture picture{bitmap.size(), Colour::of(0xFFFFFF)};
  text::for_each_dot({{0, 0}, bitmap.size()}, [&](Point dot, Point /*within*/) {
    if (bitmap.at(dot)) picture.fill({dot, {1, 1}}, Colour::of(0));
  });
  EXPECT_EQ(shown(saved(picture)), bitmap);
}

TEST_F(Images, APackedPbmHasPaddedRowsAndMayBeginWithASpace) {
  const auto image = read_image(scratch.write("a.pbm", "P4\n# made by hand\n3 2\n\x20\xDF"));
  EXPECT_THAT(image.pixels, ElementsAre(255, 255, 0, 0, 0, 255));
}

TEST_F(Images, OthersAreScaledToFitAndGreyIsDithered) {
  const auto dots = shown(saved(Picture{{500, 500}, Colour::of(0xBFBFBF)}));
  int inside = 0;
  int outside = 0;
  text::for_each_dot({{0, 0}, dots.size()}, [&](Point dot, Point /*within*/) {
    (dot.x >= 32 && dot.x < 96 ? inside : outside) += dots.at(dot) ? 1 : 0;
  });
  EXPECT_NEAR(inside, 1024, 40);
  EXPECT_EQ(outside, 0);
  EXPECT_TRUE(shown(scratch.write("dot.pbm", "P1 1 1 1")).at({95, 63}));
}

TEST_F(Images, WhatIsWrongIsNamed) {
  EXPECT_THAT(error_in(""), HasSubstr("neither a PNG nor a PBM"));
  EXPECT_THAT(error_in("P4 128 64\nshort"), HasSubstr("ends too soon"));
  EXPECT_THAT(error_in("P1 2 1 1 7"), HasSubstr("neither 0 nor 1"));
  EXPECT_THAT(error_in("P1 -2 1"), HasSubstr("gives no size"));
  EXPECT_THAT(error_in("P1 0 0"), HasSubstr("has no pixels"));
  EXPECT_THAT(error_in("P4 999999999 999999999 "), HasSubstr("too large"));
  EXPECT_THAT(error_in(test::read_file(saved(Picture{{5000, 1}, {}}))), HasSubstr("too large, at 5000x1"));
  EXPECT_THAT(error_in(test::read_file(saved(Picture{{64, 64}, {}})).substr(0, 60)), HasSubstr("damaged PNG"));
  EXPECT_THAT(error_of([] { return read_image("/dev/zero"); }), HasSubstr("larger than"));
}

}  // namespace
}  // namespace sterild::cli
