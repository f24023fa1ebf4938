#include "tests/support/lcd_rig.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

struct Buzzer : testing::Test {
  // The length of each beep in the next five seconds.
  std::vector<Duration> beeps() {
    cabinet.after(5s);
    return std::exchange(heard, {});
  }

  std::vector<Duration> heard;
  Instant began = never;
  test::Spy spy;
  test::Scenario cabinet{{"buzzer: {pin: 18, active: low}"}, [this](Simulator& simulator) {
                           spy.on_event = [this](const mock::LineEvent& event) {
                             if (event.lowers(Pin{18})) began = event.at;
                             if (event.raises(Pin{18}) && began != never) heard.push_back(event.at - began);
                           };
                           simulator.chip().attach(spy, Levels::mask(Pin{18}));
                         }};
};

TEST_F(Buzzer, StartDoorAndDoneEachHaveTheirOwnRhythm) {
  EXPECT_THAT(beeps(), IsEmpty());
  cabinet.start(12s);
  EXPECT_THAT(beeps(), ElementsAre(150ms));
  cabinet.open_door();
  EXPECT_THAT(beeps(), ElementsAre(60ms, 60ms, 60ms, 60ms));
  cabinet.close_door().send(cycle::Resume{});
  EXPECT_THAT(beeps(), ElementsAre(150ms));
  EXPECT_THAT(beeps(), ElementsAre(400ms, 400ms, 400ms));
}

TEST_F(Buzzer, ACycleThatEndsShortDoesNotSoundLikeOneThatIsDone) {
  cabinet.start(1min);
  beeps();
  cabinet.send(cycle::Stop{});
  EXPECT_THAT(beeps(), ElementsAre(900ms));

  cabinet.start(1min);
  beeps();
  cabinet.open_door();
  beeps();
  EXPECT_THAT((cabinet.after(10min), beeps()), ElementsAre(900ms));
}

TEST_F(Buzzer, AFaultSoundsOnce) {
  cabinet.set_broken(Pin{4}, true);
  EXPECT_THAT(beeps(), ElementsAre(1s, 100ms, 1s, 100ms));
  EXPECT_THAT(beeps(), IsEmpty());
}

TEST_F(Buzzer, ARefusedPressIsHeard) {
  cabinet.open_door().press_start();
  EXPECT_THAT(beeps(), ElementsAre(40ms, 40ms));
}

TEST_F(Buzzer, TheAlarmGoesOnForAsLongAsTheLampMayBeStuckOn) {
  cabinet.start(1s);
  cabinet.set_broken(Pin{17}, true).after(1min).press_start();
  beeps();
  EXPECT_THAT(beeps(), SizeIs(10));
  cabinet.set_broken(Pin{17}, false);
  beeps();
  EXPECT_THAT(beeps(), IsEmpty());
}

}  // namespace
}  // namespace sterild
