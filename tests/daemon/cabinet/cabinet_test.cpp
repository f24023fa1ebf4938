#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

struct CabinetTest : testing::Test {
  std::optional<std::string> program_of(const StartRequest& request) {
    cabinet.start(request);
    auto program = cabinet.status().cycle->tag.program;
    cabinet.send(cycle::Stop{});
    return program;
  }

  test::Scenario cabinet{{"default_program: quick"}};
};

TEST_F(CabinetTest, OnlyACycleAsLongAsItsProgramCarriesItsName) {
  EXPECT_EQ(program_of({}), "quick");
  EXPECT_EQ(program_of({.duration = 5s}), std::nullopt);
  EXPECT_EQ(program_of({.program = "toothbrush", .duration = 11min}), "toothbrush");
  EXPECT_EQ(program_of({.program = "toothbrush", .duration = 1s}), std::nullopt);
}

TEST_F(CabinetTest, ARefusedStartDoesNotRelabelTheCycleUnderWay) {
  cabinet.start({.label = "first"});
  EXPECT_EQ(cabinet.start({.label = "second"}), "busy");
  EXPECT_EQ(cabinet.start({.program = "nope"}), "unknown_program");
  EXPECT_EQ(cabinet.status().cycle->tag.label, "first");
}

TEST_F(CabinetTest, TimeLeftReachesZeroOnlyOnTheSafetyThreadsWord) {
  cabinet.start(5s);
  cabinet.loop.manual_clock().advance(6s);
  EXPECT_GT(cabinet.status().cycle->remaining(), 0s);
}

TEST_F(CabinetTest, TheScreenFollowsACycle) {
  cabinet.start(160s);
  EXPECT_THAT(cabinet.lcd(), ElementsAre("UV-C ON!   02:40", "                "));
  EXPECT_EQ(cabinet.after(1s - 1ns).lcd()[0], "UV-C ON!   02:40");
  EXPECT_EQ(cabinet.after(1ns).lcd()[0], "UV-C ON!   02:39");
  EXPECT_THAT(cabinet.after(44s).lcd(), ElementsAre("UV-C ON!   01:55", "████▍           "));
  EXPECT_THAT(cabinet.open_door().lcd(), ElementsAre("Paused     01:55", "Close the door  "));
  EXPECT_THAT(cabinet.close_door().lcd(), ElementsAre("Paused     01:55", "Press START     "));
  cabinet.send(cycle::Resume{});
  EXPECT_THAT(cabinet.after(115s - 1ns).lcd(), ElementsAre("UV-C ON!   00:01", "███████████████▊"));
  EXPECT_THAT(cabinet.after(1ns).lcd(), ElementsAre("Done       02:40", "UV is off       "));
  EXPECT_THAT(cabinet.open_door().close_door().lcd(), ElementsAre("Ready      00:05", "quick           "));
  EXPECT_THAT(cabinet.bus_simulator.model(0).violations().first, IsEmpty());
}

TEST_F(CabinetTest, AnUnfinishedCycleStaysOnShowUntilItIsAcknowledged) {
  cabinet.start(1min);
  cabinet.after(1min - 1us).send(cycle::Stop{});
  EXPECT_THAT(cabinet.open_door().close_door().after(1min).lcd(), ElementsAre("NOT FINISHED    ", "00:59 of 01:00  "));
  cabinet.send(cycle::Ack{});
  EXPECT_THAT(cabinet.lcd()[0], StartsWith("Ready"));
}

TEST_F(CabinetTest, ShutdownLeavesNoFrozenCountdown) {
  cabinet.start(1min);
  cabinet.after(1s).send(cycle::Shutdown{});
  EXPECT_THAT(cabinet.lcd(), ElementsAre("Service stopped ", "NOT FINISHED    "));
}

TEST_F(CabinetTest, ALastingFaultIsLoggedOnceAndAgainWhenItClears) {
  cabinet.log.lines.clear();
  cabinet.set_broken(Pin{4}, true).after(1min).set_broken(Pin{4}, false).after(1min);
  EXPECT_THAT(cabinet.log.lines, ElementsAre("door open", StartsWith("fault door_unreadable"), "door closed",
                                             HasSubstr("can now be acknowledged")));
}

TEST_F(CabinetTest, OwnTextWaitsBehindAnUnfinishedCycle) {
  cabinet.start(1min);
  cabinet.after(1s).send(cycle::Stop{});
  cabinet.appliance.screens().put(0, {displays::TextFrame{U"Hello"}});
  EXPECT_THAT(cabinet.after(0s).lcd()[0], StartsWith("NOT FINISHED"));
  EXPECT_THAT(cabinet.open_door().close_door().lcd()[0], StartsWith("NOT FINISHED"));
  cabinet.send(cycle::Ack{});
  EXPECT_THAT(cabinet.lcd()[0], StartsWith("Hello"));
}

TEST_F(CabinetTest, AScheduledStartIsAcceptedOnlyInTheMinuteAfterItWasDue) {
  const auto now = cabinet.loop.clock().wall();
  EXPECT_EQ(cabinet.start({.due = now + 1s}), "stale");
  EXPECT_EQ(cabinet.start({.due = now - 61s}), "stale");
  EXPECT_EQ(cabinet.start({.due = now - 59s}), "accepted");
  EXPECT_TRUE(cabinet.lamp());
}

}  // namespace
}  // namespace sterild
