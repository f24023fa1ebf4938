#include "daemon/panel/screens/layouts.hpp"
#include "daemon/panel/screens/own_frames.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild::screens {
namespace {

using displays::TextFrame;

struct FourScreens : testing::Test {
  void put(std::vector<displays::Frame> pages) { cabinet.appliance.screens().put(0, std::move(pages)); }
  std::string top_line() { return cabinet.lcd()[0]; }

  bool all_right() {
    const auto picture = lay_out_graphic(compose(cabinet.status(), {.means = Means::start_button}), {128, 64});
    bool right = true;
    for (std::size_t lcd = 0; lcd < 4; ++lcd) {
      const auto glass = cabinet.bus_simulator.model(lcd).glass();
      right = right && (lcd < 2 ? glass == cabinet.lcds.intended(lcd) : glass.dots == picture);
    }
    return right;
  }

  void noise() {
    cabinet.bus_clock.advance(1s);
    for (std::size_t lcd = 0; lcd < 4; ++lcd) cabinet.bus_simulator.model(lcd).corrupt(++seed);
    cabinet.bus_clock.advance(1s);
  }

  std::uint32_t seed = 0;
  test::Scenario cabinet{{test::four_lcds}};
};

TEST_F(FourScreens, AllFollowACycleEachInItsLanguage) {
  cabinet.start(3min);
  for (int second = 0; second < 190; ++second) {
    if (second == 60) cabinet.open_door();
    if (second == 65) cabinet.close_door().send(cycle::Resume{});
    ASSERT_TRUE(cabinet.after(1s).simulator.relay().starts > 0 && all_right()) << second;
  }
  EXPECT_EQ(top_line(), "Done       03:00");
  EXPECT_EQ(cabinet.lcd(1)[0], "ЗABEPШEHO  03:00");
  for (std::size_t lcd = 0; lcd < 4; ++lcd) EXPECT_THAT(cabinet.bus_simulator.model(lcd).violations().first, IsEmpty());
}

TEST_F(FourScreens, AreRepairedAfterEachSwitchAfterTheStrikeAndEveryHalfMinute) {
  const auto expect_repair_in = [&](Duration time) {
    noise();
    cabinet.after(time - 1ms);
    EXPECT_FALSE(all_right());
    cabinet.after(1ms);
    EXPECT_TRUE(all_right());
  };
  cabinet.start(10min);
  expect_repair_in(200ms);
  expect_repair_in(2800ms);
  cabinet.send(cycle::Stop{});
  expect_repair_in(200ms);
  expect_repair_in(30s - 3300ms);
  expect_repair_in(30s);
}

TEST_F(FourScreens, TheLastFrameIsRepairedBeforeTheDaemonEnds) {
  cabinet.start(1min);
  cabinet.after(5s).send(cycle::Shutdown{});
  noise();
  EXPECT_FALSE(cabinet.stopped);
  EXPECT_TRUE(cabinet.after(200ms).stopped && all_right());
  EXPECT_EQ(top_line(), "Service stopped ");
}

TEST_F(FourScreens, ABusThatFailedIsRetriedUntilItWorks) {
  cabinet.bus_simulator.chip().set_broken(Pin{16}, true);
  cabinet.open_door().appliance.check_lcds();
  cabinet.after(5s).bus_simulator.chip().set_broken(Pin{16}, false);
  cabinet.after(1s);
  EXPECT_TRUE(all_right());
}

TEST_F(FourScreens, AUsersFrameIsDroppedWhenACycleBeginsAndRefusedUntilItEnds) {
  put({TextFrame{U"hello"}});
  EXPECT_THAT(cabinet.open_door().close_door().after(1min).lcd()[0], StartsWith("hello"));
  cabinet.start(5s);
  EXPECT_THAT(top_line(), StartsWith("UV-C ON!"));
  cabinet.send(cycle::Pause{});
  EXPECT_THAT(error_of([&] { put({TextFrame{}}); }), HasSubstr("showing a cycle"));
  cabinet.send(cycle::Resume{});
  EXPECT_THAT(cabinet.after(6s).lcd()[0], StartsWith("Done"));
}

TEST_F(FourScreens, AUsersFrameNeverHidesAFault) {
  put(test_frames(cabinet.settings.lcds()[0]));
  cabinet.set_broken(Pin{4}, true).after(10s);
  EXPECT_THAT(top_line(), StartsWith("FAULT"));
  EXPECT_THAT(error_of([&] { put({TextFrame{}}); }), HasSubstr("showing a fault"));
}

TEST_F(FourScreens, TheTestPatternPagesThroughTheRomUntilReleased) {
  put(test_frames(cabinet.settings.lcds()[0]));
  EXPECT_THAT(cabinet.lcd(), ElementsAre("1ABCDEFGHIJKLMN█", "2abcdefghijklmn<"));
  EXPECT_THAT(cabinet.after(4 * Screens::page_time).lcd(), ElementsAre("50-5F           ", "PQRSTUVWXYZ[¥]^_"));
  cabinet.appliance.screens().release(0);
  EXPECT_THAT(cabinet.after(10s).lcd()[0], StartsWith("Ready"));
}

TEST(Presentation, RotatesAndInverts) {
  test::Scenario cabinet{
      {"displays: [{name: a, model: nt7534, rs: 16, clk: 19, sid: 20, cs: 8, rotate: 180, invert: true}]"}};
  const auto upright = lay_out_graphic(compose(cabinet.status(), {.means = Means::start_button}), {128, 64});
  EXPECT_EQ(cabinet.bus_simulator.model(0).glass().dots, Bitmap::from(upright.size(), [&](Point dot) {
              return !upright.at({127 - dot.x, 63 - dot.y});
            }));
}

TEST_F(FourScreens, AnUnchangedStatusIsDrawnAgainAfterAUsersPictureAndAfterAReload) {
  const auto status = cabinet.lcds.intended(2).dots;
  cabinet.appliance.screens().put(2, {Bitmap{status.size()}});
  EXPECT_FALSE(all_right());
  cabinet.appliance.screens().release(2);
  EXPECT_TRUE(all_right());

  cabinet.settings.displays[2].presentation.inverted = true;
  cabinet.appliance.settings_changed();
  EXPECT_EQ(cabinet.lcds.intended(2).dots, Bitmap::from(status.size(), [&](Point dot) { return !status.at(dot); }));
}

TEST(OwnFrames, TextThatDoesNotFitIsRefusedWithTheRoomThatThereIs) {
  EXPECT_EQ(error_of([] {
              return text_frame({U"a", U"b", U"c"}, {hd44780::Config{}});
            }),
            "there are 3 lines, and the display has 2");
  EXPECT_EQ(error_of([] {
              return text_frame({U"", std::u32string(22, U'ж')}, {ks0108::Config{}});
            }),
            "line 2 has 22 characters, and the display has room for 21");
}

TEST(OledDimming, ComesAfterAWhileAtRestButNeverOverACycleAFaultOrNotFinished) {
  test::Scenario cabinet{{"displays: [{name: a, model: ssd1306, brightness: 200, dim_after: 1m}]"}};
  const auto brightness_after = [&](Duration time) {
    return cabinet.after(time).bus_simulator.model(0).glass().brightness;
  };
  EXPECT_EQ(brightness_after(59s), 200);
  EXPECT_EQ(brightness_after(2s), 4);
  EXPECT_EQ(brightness_after(2min), 4) << "a repair does not wake it";
  cabinet.open_door().after(1s).close_door();
  EXPECT_EQ(brightness_after(1s), 200);
  cabinet.start(2s);
  EXPECT_EQ(brightness_after(2min), 4) << "done";

  cabinet.start(10min);
  EXPECT_EQ(brightness_after(2min), 200);
  cabinet.send(cycle::Pause{});
  EXPECT_EQ(brightness_after(2min), 200);
  cabinet.send(cycle::Stop{});
  EXPECT_EQ(brightness_after(10min), 200);
  cabinet.send(cycle::Ack{});
  EXPECT_EQ(brightness_after(2min), 4);
  cabinet.set_broken(Pin{4}, true);
  EXPECT_EQ(brightness_after(10min), 200);
}

TEST(FailedDisplay, IsTriedEachSecondWhileTheOthersAreLeftAlone) {
  test::Scenario cabinet{{"displays: [{name: a, model: ssd1306}, {name: b, model: adm1602k, i2c: {}}]"}};
  auto& simulator = cabinet.bus_simulator;
  simulator.set_display(1, protocol::sim::DisplayCondition::unplugged);
  cabinet.open_door().after(100ms).appliance.check_lcds();
  EXPECT_TRUE(cabinet.status().displays[1].problem && !cabinet.status().displays[0].problem);
  int messages = 0;
  simulator.devices().spy_with([&](const hal::Endpoint& /*to*/, const mock::Message& /*message*/) { ++messages; });
  EXPECT_EQ((cabinet.after(10s), messages), 0);
  simulator.set_display(1, protocol::sim::DisplayCondition::ok);
  cabinet.bus_clock.advance(10s);
  EXPECT_THAT(cabinet.after(1s).lcd(1)[0], StartsWith("Door open"));
}

}  // namespace
}  // namespace sterild::screens
