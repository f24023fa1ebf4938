#include "tests/support/lcd_rig.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

using displays::TextFrame;
using hd44780::Rom;

displays::Lcd module(unsigned data_lines, Rom rom = Rom::a00, Size cells = {16, 2}) {
  hd44780::Config config{.rs = Pin{16}, .e = Pin{12}, .cells = cells, .rom = rom};
  for (unsigned pin = 27 - data_lines; pin < 27; ++pin) config.data.push_back({pin});
  return {config};
}

struct Hd44780 : testing::TestWithParam<unsigned> {
  void TearDown() override { EXPECT_THAT(rig.violations(), IsEmpty()); }
  void show(const TextFrame& frame) { rig.group->show(0, frame); }

  test::LcdRig rig{{module(GetParam())}};
};

INSTANTIATE_TEST_SUITE_P(DataLines, Hd44780, testing::Values(4, 8), testing::PrintToStringParamName());

TEST_P(Hd44780, ShowsTextPaddedAndCutToItsSize) {
  show({U"UV-C ON!", U"0123456789abcdefOVER", U"a third row"});
  EXPECT_THAT(rig.lines(), ElementsAre("UV-C ON!        ", "0123456789abcdef"));
  EXPECT_EQ(rig.models[0]->glass(), rig.group->intended(0));
}

TEST_P(Hd44780, AFullRedrawTakesAtMost142Writes) {
  show({U"aaaaaaaaaaaaaaaa", U"aaaaaaaaaaaaaaaa"});
  const int writes = rig.writes_of([&] { show({U"0123456789ABCDEF", U"GHIJKLMNOPQRSTUV"}); });
  EXPECT_EQ(writes, GetParam() == 4 ? 140 : 72);
  EXPECT_THAT(rig.lines(), ElementsAre("0123456789ABCDEF", "GHIJKLMNOPQRSTUV"));
}

TEST_P(Hd44780, OnlyChangedCellsAreWritten) {
  show({U"UV-C ON!   09:59"});
  EXPECT_EQ(rig.writes_of([&] { show({U"UV-C ON!   09:59"}); }), 0);
  EXPECT_EQ(rig.writes_of([&] { show({U"UV-C ON!   09:58"}); }), GetParam() == 4 ? 10 : 6);
  EXPECT_EQ(rig.lines()[0], "UV-C ON!   09:58");
}

TEST_P(Hd44780, ABarGrowsOneColumnOfDotsAtATime) {
  for (std::size_t filled = 0; filled <= 5; ++filled) {
    show({std::u32string{U'█', text::bar_cells[filled]}});
    for (int x = 0; x < 15; ++x) EXPECT_EQ(rig.models[0]->glass().dots.at({x, 3}), x < 5 + static_cast<int>(filled));
  }
}

TEST_P(Hd44780, AFailedWriteIsReportedAndTheNextCallStartsOver) {
  show({U"first"});
  rig.chip.set_broken(Pin{12}, true);
  show({U"second"});
  EXPECT_THAT(rig.group->problem(0).value_or(""), HasSubstr("Input/output error"));
  rig.chip.set_broken(Pin{12}, false);
  rig.clock.advance(1s);
  rig.group->repair();
  EXPECT_EQ(rig.group->problem(0), std::nullopt);
  EXPECT_EQ(rig.lines()[0], "second          ");
}

}  // namespace
}  // namespace sterild
