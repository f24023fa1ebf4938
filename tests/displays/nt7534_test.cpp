#include "tests/support/lcd_rig.hpp"
#include "tests/support/testing.hpp"

namespace sterild::nt7534 {
namespace {

Config tg12864r() { return {{16}, {19}, {20}, {8}, Pin{7}, {.column_offset = 1, .start_line = 32}}; }

struct Nt7534Model : testing::Test {
  Nt7534Model() { wave.wait(1ms).set({pins.cs, Level::low}, 1us); }

  void clock_in(unsigned value, int bits) {
    for (int bit = bits - 1; bit >= 0; --bit) {
      wave.set(Levels{pins.clk, Level::low}.with(pins.sid, high_if(((value >> bit) & 1U) != 0)), 60ns)
          .set({pins.clk, Level::high}, 60ns);
    }
  }
  void send(Level rs, std::initializer_list<unsigned> bytes) {
    wave.set({pins.rs, rs}, 60ns);
    for (const auto byte : bytes) clock_in(byte, 8);
  }
  void power_up() {
    send(Level::low, {0xA2, 0xA0, 0xC8, 0x26, 0x81, 0x1E, 0x2F, 0x60});
    wave.wait(50ms);
    send(Level::low, {0xAF});
  }
  bool dot(int x, int y) const { return wave.model->glass().dots.at({x, y}); }

  Config pins = tg12864r();
  test::Waveform wave{{pins}};
};

TEST_F(Nt7534Model, ShowsColumnOneAtTheLeftAndColumnThreeWhenTurnedOver) {
  power_up();
  send(Level::low, {0xB0, 0x10, 0x00});
  send(Level::high, {0x00, 0x02, 0x00, 0x08});
  EXPECT_TRUE(dot(0, 1) && !dot(0, 0) && !dot(1, 1));
  send(Level::low, {0xA1, 0xC0});
  EXPECT_TRUE(dot(127, 60) && !dot(127, 63));
  EXPECT_THAT(wave.violations(), IsEmpty());
}

TEST_F(Nt7534Model, IsBlankWithoutItsPowerOrItsContrast) {
  const Bitmap blank{displays::graphic_size};
  power_up();
  EXPECT_NE(wave.model->glass().dots, blank);
  send(Level::low, {0x81, 0x00});
  EXPECT_EQ(wave.model->glass().dots, blank);
  send(Level::low, {0x81, 0x1E, 0x2C});
  EXPECT_EQ(wave.model->glass().dots, blank);
}

TEST_F(Nt7534Model, RaisingSelectClearsTheBitCounter) {
  power_up();
  clock_in(0b101, 3);
  wave.set({pins.cs, Level::high}, 1us).set({pins.cs, Level::low}, 1us);
  send(Level::low, {0xA5});
  EXPECT_TRUE(dot(5, 1) && dot(5, 2));
  EXPECT_THAT(wave.violations(), ElementsAre("deselected in the middle of a byte"));
}

TEST_F(Nt7534Model, CatchesTheSt7565sBoosterCommandAHastyStartAndTooMuchVoltage) {
  send(Level::low, {0xF8, 0x2F, 0xAF, 0x27, 0x81, 0x3F, 0x2F});
  EXPECT_THAT(wave.violations(), ElementsAre("a factory test command", StartsWith("wait for the supplies"),
                                             "more than 12 V on the glass"));
}

TEST_F(Nt7534Model, CatchesDataSharingAWriteWithTheRisingClock) {
  wave.set(Levels{pins.clk, Level::high}.with(pins.sid, Level::high), 1us);
  EXPECT_THAT(wave.violations(), ElementsAre(StartsWith("data set-up")));
}

TEST_F(Nt7534Model, CatchesAFastClockAndAShortReset) {
  wave.set({pins.clk, Level::high}, 59ns).set({pins.clk, Level::low}, 59ns).set({pins.clk, Level::high}, 1us);
  wave.set({*pins.reset, Level::low}, 9us).set({*pins.reset, Level::high}, 1us);
  EXPECT_THAT(wave.violations(),
              ElementsAre(StartsWith("clock high"), StartsWith("clock low"), StartsWith("reset pulse")));
}

TEST(Nt7534, AFullFrameTakesAtMost17000WritesAndADotFourBytes) {
  test::LcdRig rig{{{tg12864r()}}};
  rig.group->repair();
  std::mt19937 random{1};
  auto picture = test::random_bitmap(random);
  EXPECT_LE(rig.writes_of([&] { rig.group->show(0, picture); }), 17'000);
  picture.set({127, 63}, !picture.at({127, 63}));
  EXPECT_EQ(rig.writes_of([&] { rig.group->show(0, picture); }), 4 * 16 + 1);
  EXPECT_EQ(rig.models[0]->glass().dots, picture);
  EXPECT_THAT(rig.violations(), IsEmpty());
}

TEST(Nt7534, SuitsAnyGlassAndDriveWithOrWithoutAResetLine) {
  std::mt19937 random{1};
  for (const auto geometry : {Geometry{0, 0, false, false}, Geometry{4, 0, true, false}, Geometry{3, 17, true, true}}) {
    auto config = tg12864r();
    config.reset.reset();
    config.geometry = geometry;
    config.drive = {7, 3, 63};
    test::LcdRig rig{{{config}}};
    rig.models[0]->corrupt(static_cast<std::uint32_t>(random()));
    const auto picture = test::random_bitmap(random);
    rig.group->show(0, picture);
    EXPECT_EQ(rig.models[0]->glass().dots, picture);
    EXPECT_THAT(rig.violations(), IsEmpty());
  }
}

TEST(Nt7534, SlowdownStretchesTheClock) {
  auto config = tg12864r();
  config.slowdown = 10;
  test::LcdRig rig{{{config}}};
  Instant last;
  auto shortest = Duration::max();
  rig.spy.on_event = [&](const mock::LineEvent& event) {
    shortest = std::min<Duration>(shortest, event.at - std::exchange(last, event.at));
  };
  rig.group->repair();
  EXPECT_EQ(shortest, 600ns);
}

}  // namespace
}  // namespace sterild::nt7534
