#include "displays/hd44780/encoder.hpp"
#include "tests/support/lcd_rig.hpp"
#include "tests/support/testing.hpp"

namespace sterild::hd44780 {
namespace {

using displays::TextFrame;

displays::Lcd lcd_with(Rom rom, Size cells = {16, 2}) {
  return {Config{{16}, {12}, {{23}, {24}, {25}, {26}}, cells, rom}};
}

// The dots that a line of text should have, whatever codes give them.
Bitmap dots_of(std::u32string line) {
  line.resize(32, U' ');
  std::vector<text::Cell> cells;
  for (const auto character : line) cells.push_back(text::Cell::of(character));
  return displays::glass_of(cells, {16, 2}).dots;
}

TEST(Hd44780Text, All66RussianLettersComeFromTheCyrillicRom) {
  const std::u32string letters = U"АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯабвгдеёжзийклмнопрстуфхцчшщъыьэюя";
  const std::u32string as_read = U"AБBГДEЁЖЗИЙKЛMHOПPCTУФXЦЧШЩЪЫbЭЮЯaбвгдeёжзийклмнoпpcтyфxцчшщъыьэюя";
  ASSERT_EQ(letters.size(), 66U);
  EXPECT_THAT(encode(Rom::cyrillic, letters, {}).glyphs, IsEmpty());

  test::LcdRig rig{{lcd_with(Rom::cyrillic)}};
  for (std::size_t first = 0; first < letters.size(); first += 11) {
    rig.group->show(0, TextFrame{letters.substr(first, 11)});
    EXPECT_EQ(rig.models[0]->glass().lines[0].substr(0, 11), as_read.substr(first, 11));
  }
}

TEST(Hd44780Text, SymbolsShowWithEveryRom) {
  for (const auto rom : {Rom::a00, Rom::cyrillic, Rom::ascii}) {
    test::LcdRig rig{{lcd_with(rom)}};
    rig.group->show(0, TextFrame{U"25°C µW é \\ ~"});
    EXPECT_EQ(rig.lines()[0], "25°C µW é \\ ~   ");
    EXPECT_EQ(rig.models[0]->glass().dots, dots_of(U"25°C µW é \\ ~"));
    rig.group->show(0, TextFrame{U"{|}"});
    EXPECT_EQ(rig.lines()[0].substr(0, 3), "{|}");
  }
}

TEST(Hd44780Text, TheDriversRomTablesAgreeWithTheModels) {
  for (const auto rom : {Rom::a00, Rom::cyrillic, Rom::ascii}) {
    test::LcdRig rig{{lcd_with(rom)}};
    for (unsigned code = 0x20; code <= 0xFF; ++code) {
      rig.group->show(0, TextFrame{{raw_code(static_cast<std::uint8_t>(code))}});
      ASSERT_EQ(rig.models[0]->glass().lines, rig.group->intended(0).lines) << code;
    }
  }
}

TEST(Hd44780Text, PastEightGlyphsComesThePlainLetterAndThenAQuestionMark) {
  test::LcdRig rig{{lcd_with(Rom::a00)}};
  rig.group->show(0, TextFrame{U"漢àáâãåçèéêЖЙ©ȁé"});
  EXPECT_EQ(rig.lines()[0], "?àáâãåçèéeZI?aé ");
}

TEST(Hd44780Text, AGlyphOnShowKeepsItsSlotAndNoCellFlashesAWrongOne) {
  const std::u32string letters = U"àáâãåçèéêëìíîï~\\x";
  std::mt19937 random{7};
  test::LcdRig rig{{lcd_with(Rom::a00, {8, 2})}};
  rig.group->repair();

  std::u32string before(8, U' ');
  for (int round = 0; round < 100; ++round) {
    auto after = before;
    for (auto& cell : after) cell = random() % 2 == 0 ? cell : letters[random() % letters.size()];
    rig.spy.on_event = [&](const mock::LineEvent& event) {
      if (!event.lowers(Pin{12})) return;
      const auto now = rig.models[0]->glass().lines[0];
      for (std::size_t cell = 0; cell < 8; ++cell) {
        const bool may_be_blank = before[cell] != after[cell];
        EXPECT_TRUE(now[cell] == before[cell] || now[cell] == after[cell] || (may_be_blank && now[cell] == U' '));
      }
    };
    rig.group->show(0, TextFrame{after});
    ASSERT_EQ(rig.models[0]->glass().lines[0], after);
    before = after;
  }
}

TEST(Hd44780Text, FourRowsLandInOrder) {
  for (const int width : {16, 20}) {
    test::LcdRig rig{{lcd_with(Rom::a00, {width, 4})}};
    TextFrame frame;
    for (const auto letter : {U'a', U'b', U'c', U'd'}) frame.emplace_back(static_cast<std::size_t>(width), letter);
    rig.group->show(0, frame);
    EXPECT_EQ(rig.models[0]->glass().lines, frame);
  }
}

}  // namespace
}  // namespace sterild::hd44780
