#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

using cycle::Outcome;
using cycle::Phase;

struct Buttons : testing::Test {
  void bounce_to(bool pressed) {
    for (int bounce = 0; bounce < 12; ++bounce)
      cabinet.set_button(start, pressed).after(1ms).set_button(start, !pressed).after(1ms);
    cabinet.set_button(start, pressed).after(100ms);
  }

  test::Scenario cabinet;
  std::optional<InputLine> start = cabinet.settings.buttons.start;
};

TEST_F(Buttons, StartRunsTheDefaultProgramThenPausesThenResumes) {
  EXPECT_TRUE(cabinet.press_start().lamp());
  EXPECT_EQ(cabinet.status().cycle->tag.program, "toothbrush");
  EXPECT_EQ(cabinet.press_start().status().phase, Phase::paused);
  EXPECT_TRUE(cabinet.after(1s).press_start().lamp());
}

TEST_F(Buttons, ABouncingPressActsOnce) {
  bounce_to(true);
  bounce_to(false);
  EXPECT_TRUE(cabinet.lamp());
  EXPECT_EQ(cabinet.simulator.relay().starts, 1U);
}

TEST_F(Buttons, AGlitchIsNoPress) { EXPECT_EQ(cabinet.press_start(10ms).status().phase, Phase::idle); }

TEST_F(Buttons, TheLampGoesOffOnThePressAndOnOnlyOnTheRelease) {
  EXPECT_FALSE(cabinet.set_button(start, true).after(1s).lamp());
  EXPECT_TRUE(cabinet.set_button(start, false).after(20ms).lamp());
  EXPECT_FALSE(cabinet.after(1s).set_button(start, true).after(20ms).lamp());
}

TEST_F(Buttons, ALongPressStopsWithoutLightingOnTheWay) {
  EXPECT_EQ(cabinet.press_start().press_start(3s).outcome(), Outcome::stopped);
  EXPECT_EQ(cabinet.after(1s).press_start().press_start().press_start(3s).outcome(), Outcome::stopped);
  EXPECT_EQ(cabinet.simulator.relay().starts, 2U);
}

TEST_F(Buttons, ALongPressAcknowledgesAFaultOnceItsCauseIsGone) {
  cabinet.set_broken(Pin{4}, true).after(1s);
  EXPECT_EQ(cabinet.press_start(3s).status().phase, Phase::fault);
  EXPECT_EQ(cabinet.set_broken(Pin{4}, false).after(1s).press_start().status().phase, Phase::fault);
  EXPECT_EQ(cabinet.press_start(3s).status().phase, Phase::idle);
  EXPECT_EQ(cabinet.simulator.relay().starts, 0U);
}

TEST_F(Buttons, OneHeldSinceBootLightsNothingWhenItIsLetGo) {
  for (const auto held : {100ms, 5000ms}) {
    test::Scenario booted{{}, [&](Simulator& simulator) { simulator.set_contact(*start, true); }};
    EXPECT_FALSE(booted.after(held).set_button(start, false).after(1s).lamp());
    EXPECT_TRUE(booted.press_start().lamp());
  }
}

TEST_F(Buttons, AReleaseDoesNotStartAnewWhenThePauseExpiredUnderTheFinger) {
  cabinet.start(1min);
  cabinet.after(1s).send(cycle::Pause{});
  cabinet.after(10min - 500ms).press_start(1s);
  EXPECT_EQ(cabinet.outcome(), Outcome::expired);
}

TEST_F(Buttons, ALineThatFailsMidPressStartsNothingAndWorksAgainLater) {
  cabinet.set_button(start, true).after(100ms).set_broken(start->pin, true).set_button(start, false).after(5s);
  EXPECT_FALSE(cabinet.set_broken(start->pin, false).after(2s).lamp());
  EXPECT_TRUE(cabinet.press_start().lamp());
}

TEST_F(Buttons, ProgramStepsThroughTheProgramsButNotDuringACycle) {
  EXPECT_THAT(cabinet.press_program().lcd(), ElementsAre("Ready      00:05", "quick           "));
  EXPECT_EQ(cabinet.press_start().press_program().status().selected.name, "quick");
  EXPECT_EQ(cabinet.after(6s).relay_time(), 5s);
  EXPECT_THAT(cabinet.press_program().lcd(), ElementsAre("Ready      10:00", "toothbrush      "));
}

TEST_F(Buttons, AfterAnUnfinishedCycleStartNeverRunsLessThanThat) {
  for (const auto& [unfinished, next] : {std::pair{1min, 10min}, {30min, 30min}}) {
    cabinet.start({.duration = unfinished, .label = "tray"});
    cabinet.send(cycle::Stop{});
    EXPECT_EQ(cabinet.after(1s).press_start().status().cycle->set, next);
    EXPECT_TRUE(cabinet.lamp());
    cabinet.send(cycle::Stop{});
  }
}

TEST_F(Buttons, AStuckOneLightsNothingAndIsReportedUntilItIsFreed) {
  cabinet.set_button(cabinet.settings.buttons.start, true).after(1h);
  EXPECT_THAT(cabinet.warnings(), StartsWith("start_button: the start button seems stuck"));
  EXPECT_EQ(cabinet.set_button(cabinet.settings.buttons.start, false).after(1s).warnings(), "");
  EXPECT_EQ(cabinet.simulator.relay().starts, 0U);
}

TEST_F(Buttons, AFalsePulseJustAfterTheRelayOpensLightsNothingAndARealPressASecondLaterDoes) {
  const std::array<std::function<void()>, 4> endings{
      [&] { cabinet.after(4950ms); }, [&] { cabinet.send(cycle::Pause{}); }, [&] { cabinet.send(cycle::Stop{}); },
      [&] { cabinet.open_door().close_door(); }};
  for (const auto& end : endings) {
    for (const auto& [delay, width] : {std::pair{0ms, 25ms}, {10ms, 25ms}, {300ms, 100ms}}) {
      cabinet.start(5s);
      cabinet.after(50ms);
      end();
      ASSERT_FALSE(cabinet.lamp());
      ASSERT_FALSE(cabinet.after(delay).press_start(width).after(950ms - delay - width).lamp());
      EXPECT_TRUE(cabinet.press_start().lamp());
      cabinet.send(cycle::Stop{});
    }
  }
}

TEST_F(Buttons, APressThatBeganBeforeTheDoorLastClosedLightsNothing) {
  cabinet.set_button(start, true).after(100ms).open_door().after(500ms).close_door();
  EXPECT_FALSE(cabinet.set_button(start, false).after(1s).lamp());
  EXPECT_TRUE(cabinet.press_start().lamp());
}

TEST_F(Buttons, ProgramLeavesAnUnfinishedCycleOnShowAndStartRunsItInFull) {
  cabinet.press_start().after(1s).send(cycle::Stop{});
  EXPECT_THAT(cabinet.after(1s).press_program().lcd()[0], StartsWith("NOT FINISHED"));
  EXPECT_EQ(cabinet.press_start().status().cycle->set, 10min);
}

}  // namespace
}  // namespace sterild
