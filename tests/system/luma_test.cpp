// luma's drivers know nothing of ours, so a model that shows their frames rightly has not merely shared a mistake.

#include "tests/support/luma.hpp"

#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild::test {
namespace {

// Returns the datasheet's breaches.
std::vector<std::string> expect_lumas_frames(const displays::Lcd& lcd, const std::vector<displays::Frame>& frames) {
  LcdRig rig{{lcd}};
  std::size_t shown = 0;
  draw_with_luma(rig, lcd, frames,
                 [&](const displays::Frame& frame) { shown += frame_on(rig.models[0]->glass()) == frame ? 1U : 0U; });
  EXPECT_EQ(shown, frames.size());
  return rig.violations();
}

TEST(Luma, TheOledModelsShowItsFrames) {
  std::mt19937 random{1};
  for (const auto* keys : {"model: ssd1306", "model: ssd1306, height: 32", "model: sh1106"}) {
    SCOPED_TRACE(keys);
    const auto lcd = lcd_with(keys);
    EXPECT_THAT(expect_lumas_frames(lcd, {random_bitmap(random, dots_of(lcd)), random_bitmap(random, dots_of(lcd))}),
                IsEmpty());
  }
}

TEST(Luma, TheBackpackModelShowsItsFrames) {
  const std::vector<displays::Frame> frames{displays::TextFrame{U"0123456789ABCDEF", U"GHIJKLMNOPQRSTUV"},
                                            displays::TextFrame{U"UV-C ON!   09:59", U"abcdefghijklmnop"}};
  // Its very first byte lowers E together with RS and R/W.
  EXPECT_THAT(expect_lumas_frames(lcd_with("model: hd44780, i2c: {}"), frames), ElementsAre(StartsWith("hold")));
}

}  // namespace
}  // namespace sterild::test
