#include "tests/support/lcd_rig.hpp"
#include "tests/support/testing.hpp"

namespace sterild::ks0108 {
namespace {

Config gdm12864h() {
  return {{16}, {11}, {9}, {10}, Pin{7}, {{19}, {20}, {21}, {22}, {23}, {24}, {25}, {26}}, Level::low};
}

struct Ks0108Model : testing::Test {
  Ks0108Model() { wave.wait(1ms); }

  test::Waveform& send(Level cs1, Level rs, unsigned byte) {
    return wave.set(Levels{pins.cs1, cs1}.with(pins.cs2, !cs1).with(pins.rs, rs), 140ns)
        .set(displays::spread(pins.data, byte).with(pins.e, Level::high), 500ns)
        .set({pins.e, Level::low}, 500ns);
  }
  void commands(Level cs1, std::initializer_list<unsigned> bytes) {
    for (const auto byte : bytes) send(cs1, Level::low, byte).wait(20us);
  }
  bool dot(int x, int y) const { return wave.model->glass().dots.at({x, y}); }

  Config pins = gdm12864h();
  test::Waveform wave{{pins}};
};

TEST_F(Ks0108Model, PutsBitZeroAtTheTopOfTheHalfThatIsSelected) {
  commands(Level::high, {0x3F, 0xB9, 0x7F});
  for (const unsigned byte : {0x01U, 0x80U}) send(Level::high, Level::high, byte).wait(20us);
  EXPECT_TRUE(dot(127, 8) && !dot(127, 9));
  EXPECT_TRUE(dot(64, 15) && !dot(64, 14)) << "the column wraps, and the page stays";
  EXPECT_FALSE(dot(0, 1)) << "the left half is still off";
  commands(Level::high, {0xC8});
  EXPECT_TRUE(dot(127, 0));
  EXPECT_THAT(wave.violations(), IsEmpty());
}

TEST_F(Ks0108Model, ResetTurnsItOffAndKeepsTheRam) {
  commands(Level::low, {0x3F});
  const auto before = wave.model->glass();
  wave.set({*pins.reset, Level::low}, 1us).set({*pins.reset, Level::high}, 1us);
  EXPECT_NE(wave.model->glass(), before);
  commands(Level::low, {0x3F});
  EXPECT_EQ(wave.model->glass(), before);
}

TEST_F(Ks0108Model, CatchesADriverThatKeepsOnlyTheECycle) {
  send(Level::low, Level::high, 1);
  send(Level::high, Level::high, 1).wait(16us);
  EXPECT_THAT(wave.violations(), IsEmpty()) << "the other chip is not busy";
  send(Level::low, Level::high, 1);
  EXPECT_THAT(wave.violations(), ElementsAre("written to while busy"));
}

TEST_F(Ks0108Model, CatchesASelectSharingAWriteWithERising) {
  wave.set(Levels{pins.cs1, Level::high}.with(pins.cs2, Level::low).with(pins.e, Level::high), 1us);
  EXPECT_THAT(wave.violations(), ElementsAre(StartsWith("address set-up")));
}

TEST_F(Ks0108Model, CatchesBothHalvesSelectedLateDataAndAWrongInstruction) {
  wave.set({pins.cs1, Level::high}, 1us)
      .set({pins.e, Level::high}, 1us)
      .set({pins.data[0], Level::high}, 199ns)
      .set({pins.e, Level::low}, 1ms);
  commands(Level::low, {0x80});
  EXPECT_THAT(wave.violations(),
              ElementsAre(StartsWith("data set-up"), "both halves selected, or neither", "not an instruction"));
}

struct Ks0108 : testing::Test {
  std::mt19937 random{1};
};

TEST_F(Ks0108, AFullFrameAlternatesTheHalves) {
  test::LcdRig rig{{{gdm12864h()}}};
  rig.group->repair();
  const auto picture =
      Bitmap::from(displays::graphic_size, [](Point dot) { return dot.y % 8 == 0 || (dot.x + dot.y) % 3 == 0; });
  const auto began = rig.clock.now();
  EXPECT_LE(rig.writes_of([&] { rig.group->show(0, picture); }), 3300);
  EXPECT_LT(rig.clock.now() - began, 1024 * 19us * 6 / 10)
      << "on the fake clock, which only the driver's waits advance";
  EXPECT_EQ(rig.models[0]->glass().dots, picture);
  EXPECT_THAT(rig.violations(), IsEmpty());
}

TEST_F(Ks0108, OneChangedDotCostsOneByteAndItsAddress) {
  test::LcdRig rig{{{gdm12864h()}}};
  auto picture = test::random_bitmap(random);
  rig.group->show(0, picture);
  picture.set({100, 33}, !picture.at({100, 33}));
  EXPECT_LE(rig.writes_of([&] { rig.group->show(0, picture); }), 8);
  EXPECT_EQ(rig.models[0]->glass().dots, picture);
}

TEST_F(Ks0108, TheWrongSelectLevelSwapsTheHalves) {
  auto swapped = gdm12864h();
  swapped.cs1_for_left = Level::high;
  test::LcdRig rig{{{swapped}}};
  const auto module = make_model(displays::Lcd{gdm12864h()});
  rig.chip.attach(*module, ~Levels::Mask{});

  const auto picture = test::random_bitmap(random);
  rig.group->show(0, picture);
  EXPECT_EQ(rig.models[0]->glass().dots, picture);
  EXPECT_EQ(module->glass().dots, Bitmap::from(picture.size(), [&](Point dot) {
              return picture.at({(dot.x + 64) % 128, dot.y});
            }));
}

}  // namespace
}  // namespace sterild::ks0108
