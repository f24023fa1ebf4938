#include "tests/support/recording_peer.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild::test {
namespace {

struct Outputs : testing::Test {
  // The names of the outputs whose pins are at their active level.
  std::string on() {
    std::string names;
    for (const auto& output : cabinet.settings.outputs) {
      if (cabinet.simulator.activity(output.line).on) names += (names.empty() ? "" : " ") + output.name;
    }
    return names;
  }

  Scenario cabinet{{"lamp: {relay: {pin: 17, active: high}, min_off: 0s, warning: 1s}", R"(outputs:
    beacon: {pin: 7, active: low, during: [warning, lamp]}
    fan: {pin: 13, during: lamp, run_on: 2m}
    lock: {pin: 19, during: [cycle]}
    green: {pin: 20, during: [done]}
    amber: {pin: 21, during: [unfinished]}
    red: {pin: 22, during: [fault]})"}};
};

TEST_F(Outputs, EachFollowsItsOccasionsAndRunsOn) {
  EXPECT_EQ(on(), "");
  cabinet.start(5s);
  EXPECT_EQ(on(), "beacon lock");
  EXPECT_EQ((cabinet.after(1s), on()), "beacon fan lock");
  EXPECT_EQ((cabinet.after(5s + 2min - 1ns), on()), "fan green");
  EXPECT_EQ((cabinet.after(1ns), on()), "green");
  EXPECT_EQ(cabinet.simulator.activity({Pin{7}, Level::low}).starts, 1U) << "the beacon did not blink at the lighting";

  cabinet.start(5s);
  EXPECT_EQ((cabinet.set_broken(Pin{4}, true).after(5ms), on()), "amber red");
}

TEST_F(Outputs, OneThatFailsIsReportedAndTriedAgainAndLeavesTheCycleAlone) {
  cabinet.set_broken(Pin{13}, true).start(5s);
  EXPECT_THAT(cabinet.after(2s).warnings(), HasSubstr("output: the output \"fan\"'s line can't be written"));
  EXPECT_EQ((cabinet.set_broken(Pin{13}, false).after(1s), on()), "beacon fan lock");
  EXPECT_EQ(cabinet.after(5s).warnings(), "");
  EXPECT_EQ(cabinet.relay_time(), 5s);
}

TEST_F(Outputs, WhileTheCabinetIsHeldForATestOnlyTheTesterLightsIt) {
  auto tester = std::make_shared<RecordingPeer>();
  ASSERT_FALSE(cabinet.cabinet().hold_for_test(tester));
  EXPECT_TRUE(cabinet.cabinet().hold_for_test(std::make_shared<RecordingPeer>()));
  EXPECT_EQ(cabinet.start(5s), "busy");
  EXPECT_EQ(cabinet.start({.by = {.connection = tester.get()}}), "accepted");
  EXPECT_FALSE(cabinet.after(2s).press_start().lamp()) << "START still puts the lamp off";
  EXPECT_EQ(cabinet.send(cycle::Resume{}), "busy");
  cabinet.send(cycle::Stop{});

  cabinet.after(1s).set_button(cabinet.settings.buttons.start, true).after(100ms);
  tester.reset();
  EXPECT_FALSE(cabinet.set_button(cabinet.settings.buttons.start, false).after(5s).lamp())
      << "that press was the test's";
  EXPECT_TRUE(cabinet.press_start().after(2s).lamp());
}

}  // namespace
}  // namespace sterild::test
