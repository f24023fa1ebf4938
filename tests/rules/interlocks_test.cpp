// The second channel, guards, the warning and several relays, by example. The referee judges them at large.

#include "tests/support/recording_peer.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::test {
namespace {

using cycle::Contact;
using cycle::Fault;
using cycle::Outcome;
using cycle::Phase;

struct Interlocks : testing::Test {
  WholeCabinet& boot(const std::vector<std::string>& wanted) {
    changes = wanted;
    return restart();
  }
  WholeCabinet& restart() {
    cabinet.reset();
    return cabinet.emplace(scratch.path("records.db"), changes);
  }
  [[nodiscard]] std::optional<Fault> fault() {
    const auto shown = cabinet->status().fault;
    return shown ? std::optional{shown->fault} : std::nullopt;
  }
  [[nodiscard]] bool is_high(unsigned pin) { return cabinet->simulator.chip().level({pin}) == Level::high; }

  const std::string two_channels = "door: {pin: 4, closed: low, second: {pin: 22, closed: high, within: 1s}}";
  const std::string guards =
      "guards: {lid: {pin: 19, safe: low}, e-stop: {pin: 20, safe: low, trip: fault}, motion: {pin: 21, safe: low, "
      "clear_for: 30s}}";
  const std::string warning = "lamp: {relay: {pin: 17, active: high}, min_off: 0s, warning: 5s}";
  const std::string two_relays = "lamp: {relay: {pin: [17, 27], active: high}, min_off: 0s}";
  Scratch scratch;
  std::vector<std::string> changes;
  std::optional<WholeCabinet> cabinet;
};

TEST_F(Interlocks, EitherChannelCutsAndABriefDisagreementIsNoFault) {
  boot({two_channels}).start(1min);
  for (const auto channel : {Contact::door, Contact::second_channel}) {
    ASSERT_TRUE(cabinet->after(1s).lamp());
    EXPECT_FALSE(cabinet->set_contact(channel, false).lamp());
    EXPECT_EQ(cabinet->status().door, cycle::Door::open);
    cabinet->after(1s).set_contact(channel, true);
    EXPECT_EQ(cabinet->send(cycle::Resume{}), "accepted");
  }
}

TEST_F(Interlocks, ChannelsThatDisagreeLatchAFaultUntilBothAreSeenOpenEvenAcrossARestart) {
  boot({two_channels}).set_contact(Contact::door, false).after(1s + 1ns);
  EXPECT_EQ(fault(), Fault::channels);
  EXPECT_EQ(cabinet->set_contact(Contact::door, true).send(cycle::Ack{}), "cause_remains");
  EXPECT_EQ(restart().send(cycle::Ack{}), "cause_remains");
  cabinet->set_contact(Contact::second_channel, false).set_contact(Contact::second_channel, true);
  cabinet->set_contact(Contact::door, false).set_contact(Contact::door, true);
  EXPECT_EQ(cabinet->send(cycle::Ack{}), "cause_remains") << "they were never open together";
  EXPECT_EQ(cabinet->open_door().close_door().send(cycle::Ack{}), "accepted");
  EXPECT_EQ(cabinet->start(1s), "accepted");
}

TEST_F(Interlocks, OnlyADoorThatIsReadOpenAllowsTheNextCycle) {
  EXPECT_EQ(boot({"door: {pin: 4, closed: low, open_between_cycles: true}"}).start(1s), "accepted");
  EXPECT_EQ(cabinet->after(2s).start(1s), "door_not_opened");
  cabinet->simulator.chip().pulse(Pin{4}, 10ms);
  EXPECT_EQ(cabinet->after(1s).start(1s), "door_not_opened") << "a pulse may be noise";
  EXPECT_THAT(cabinet->lcd(), ElementsAre(StartsWith("Not ready"), StartsWith("Open door first")));
  cabinet->set_broken(Pin{4}, true).after(1s).set_broken(Pin{4}, false).after(1s).send(cycle::Ack{});
  EXPECT_EQ(cabinet->start(1s), "door_not_opened") << "a line that fails proves nothing";
  EXPECT_EQ(restart().start(1s), "door_not_opened");
  EXPECT_EQ(cabinet->open_door().close_door().start(1min), "accepted");

  cabinet->after(1s).send(cycle::Pause{});
  EXPECT_EQ(cabinet->send(cycle::Resume{}), "accepted");
  EXPECT_EQ(restart().after(1s).start(1s), "door_not_opened");
}

TEST_F(Interlocks, AGuardPausesAndIsNamedInTheStatusOnTheDisplayAndInTheRecord) {
  boot({guards}).after(30s).start(10s);
  EXPECT_FALSE(cabinet->after(4s).set_guard("lid", false).lamp());
  EXPECT_EQ(cabinet->status().cycle->reason, cycle::Reason::guard);
  EXPECT_EQ(cabinet->status().cycle->guard, "lid");
  EXPECT_THAT(cabinet->lcd(), ElementsAre("Paused     00:06", "Not safe: lid   "));
  EXPECT_THAT(cabinet->log.lines, Contains(HasSubstr("paused by the guard \"lid\"")));
  EXPECT_EQ(cabinet->send(cycle::Resume{}), "guard_unsafe");
  EXPECT_EQ(cabinet->after(1min).set_guard("lid", true).send(cycle::Resume{}), "accepted");
  EXPECT_EQ(cabinet->after(7s).relay_time(), 10s);
  EXPECT_EQ(cabinet->cycles()[0]["outcome"], "completed");
  EXPECT_EQ(cabinet->cycles()[0]["guard"], "lid");
  EXPECT_THAT(to_line(cabinet->events()), HasSubstr(R"("kind":"guard","detail":"lid")"));
  EXPECT_EQ(cabinet->set_guard("lid", false).status().phase, Phase::idle) << "the load may change through it";
}

TEST_F(Interlocks, ADoorThatOpensOnlyWhileTheRelayIsOnAllowsNoNextCycle) {
  boot({"door: {pin: 4, closed: low, open_between_cycles: true}"}).start(1min);
  cabinet->after(1s).set_broken(Pin{17}, true).open_door().after(1s).close_door().set_broken(Pin{17}, false);
  cabinet->after(1s).send(cycle::Ack{});
  EXPECT_EQ(cabinet->start(1s), "door_not_opened");
}

TEST_F(Interlocks, AGuardIsLoggedAndRecordedThoughTheRelayThenFails) {
  boot({guards}).after(30s).start(1min);
  cabinet->after(1s).set_broken(Pin{17}, true).set_guard("lid", false);
  EXPECT_THAT(to_line(cabinet->events()), HasSubstr(R"("kind":"guard","detail":"lid")"));
  EXPECT_THAT(cabinet->log.lines, Contains(HasSubstr("\"lid\" has tripped")));
}

TEST_F(Interlocks, AGuardMustHaveBeenSafeForClearForSinceItMovedAndSinceTheDaemonStarted) {
  EXPECT_EQ(boot({guards}).start(1min), "guard_unsafe");
  cabinet->after(20s).set_guard("motion", false).set_guard("motion", true).after(10s);
  EXPECT_THAT(cabinet->lcd(), ElementsAre("Wait       00:20", StartsWith("motion ")));
  EXPECT_EQ(cabinet->after(20s - 1ns).start(1min), "guard_unsafe");
  EXPECT_THAT(cabinet->after(1ns).lcd()[0], StartsWith("Ready"));
  EXPECT_EQ(cabinet->freeze_for(2s).after(0s).start(1min), "guard_unsafe") << "it may have moved unseen in the stall";
  EXPECT_EQ(cabinet->after(30s).start(1min), "accepted");
}

TEST_F(Interlocks, AGuardThatLatchesEndsTheCycleAndKeepsItsNameThroughARestart) {
  boot({guards}).after(30s).start(1min);
  EXPECT_FALSE(cabinet->after(1s).set_guard("e-stop", false).lamp());
  EXPECT_EQ(cabinet->send(cycle::Ack{}), "cause_remains");
  EXPECT_EQ(cabinet->cycles()[0]["fault"], "guard_tripped");
  EXPECT_EQ(cabinet->cycles()[0]["guard"], "e-stop");
  EXPECT_THAT(restart().lcd()[0], StartsWith("FAULT: e-stop"));
  EXPECT_EQ(cabinet->status().cycle->guard, "e-stop");
  EXPECT_EQ(cabinet->send(cycle::Ack{}), "accepted");
  cabinet->set_guard("e-stop", false);
  EXPECT_EQ(fault(), Fault::guard) << "it latches with no cycle too";
}

TEST_F(Interlocks, AGuardThatCannotBeReadCutsTheLampAndLatches) {
  boot({guards}).after(30s).start(1min);
  EXPECT_FALSE(cabinet->after(1s).set_broken(Pin{19}, true).after(5ms).lamp());
  EXPECT_EQ(cabinet->status().fault->guard, "lid");
  EXPECT_EQ(cabinet->send(cycle::Ack{}), "cause_remains");
}

TEST_F(Interlocks, ARequestFromBeforeAGuardMovedIsStale) {
  boot({guards}).after(30s).start(1min);
  cabinet->after(1s).send(cycle::Pause{});
  cabinet->after(1s).set_button(cabinet->settings.buttons.start, true).after(50ms);
  cabinet->set_guard("lid", false).after(10ms).set_guard("lid", true);
  EXPECT_FALSE(cabinet->set_button(cabinet->settings.buttons.start, false).after(1s).lamp());
  EXPECT_TRUE(cabinet->press_start().lamp());
}

TEST_F(Interlocks, ClosingTheDoorResumesNothingOnceAGuardHasTripped) {
  boot({guards, "door: {pin: 4, closed: low, on_close: resume}"}).after(30s).start(1min);
  EXPECT_TRUE(cabinet->after(1s).open_door().close_door().after(1s).lamp());
  EXPECT_FALSE(cabinet->open_door().set_guard("lid", false).set_guard("lid", true).close_door().after(1min).lamp());
  cabinet->send(cycle::Resume{});
  EXPECT_FALSE(cabinet->set_guard("lid", false).set_guard("lid", true).after(1min).lamp());
}

TEST_F(Interlocks, TheWarningBeepsAndCountsDownBeforeEveryLighting) {
  boot({warning}).start(1min);
  for (const unsigned beeps : {5U, 11U}) {
    EXPECT_THAT(cabinet->after(2s).lcd(), ElementsAre("UV-C in    00:03", StartsWith("Stand clear!")));
    EXPECT_FALSE(cabinet->after(3s - 1ns).lamp());
    EXPECT_EQ(cabinet->simulator.buzzer()->starts, beeps);
    EXPECT_TRUE(cabinet->after(1ns).lamp());
    cabinet->after(1s).send(cycle::Pause{});
    cabinet->send(cycle::Resume{});
  }
  cabinet->after(1500ms).send(cycle::Pause{});
  const auto beeps = cabinet->simulator.buzzer()->starts;
  EXPECT_EQ(cabinet->after(1min).simulator.buzzer()->starts, beeps);
}

TEST_F(Interlocks, TheWarningFillsTheEndOfALongerMinOff) {
  boot({"lamp: {relay: {pin: 17, active: high}, min_off: 20s, warning: 2500ms}"}).start(1min);
  EXPECT_EQ(cabinet->after(17300ms - 1ns).simulator.buzzer()->starts, 0U);
  EXPECT_TRUE(cabinet->after(1ns).status().about_to_light);
  EXPECT_TRUE(cabinet->after(2500ms).lamp());
}

TEST_F(Interlocks, AnythingUnsafeCancelsTheWarningAndSoDoesAWarningThatCannotBeGiven) {
  boot({warning, guards}).after(30s).start(1min);
  cabinet->after(4s).set_guard("lid", false).set_guard("lid", true).after(1min);
  EXPECT_EQ(cabinet->outcome(), Outcome::stopped);
  cabinet->set_broken(Pin{18}, true).start(1min);
  EXPECT_EQ(cabinet->after(1min).status().cycle->reason, cycle::Reason::warning);
  EXPECT_EQ(cabinet->simulator.relay().starts, 0U);
}

TEST_F(Interlocks, AScheduledStartWhoseWarningWouldEndTooLateIsRefused) {
  const auto due = boot({warning}).loop.clock().wall();
  EXPECT_EQ(cabinet->after(56s).start({.due = due}), "stale");
}

TEST_F(Interlocks, RelaysSwitchTogetherAndOneThatFailsPutsTheOtherOff) {
  for (const auto& [broken, working] : {std::pair{17U, 27U}, {27U, 17U}}) {
    Scenario scenario{{two_relays}};
    const auto level = [&](unsigned pin) { return scenario.simulator.chip().level({pin}); };
    scenario.start(1min);
    EXPECT_TRUE(level(17) == Level::high && level(27) == Level::high);
    scenario.set_broken({broken}, true).send(cycle::Pause{});
    EXPECT_EQ(level(working), Level::low);
    EXPECT_TRUE(scenario.status().uv_out_of_control());

    scenario.set_broken({broken}, false).after(1s).send(cycle::Ack{});
    scenario.set_broken({broken}, true).start(1min);
    EXPECT_FALSE(scenario.lamp());
    EXPECT_EQ(scenario.outcome(), Outcome::fault);
  }
}

TEST_F(Interlocks, ASelfTestsCycleNeverCompletesNorResumesByItselfAndEndsWithItsTester) {
  auto tester = std::make_shared<RecordingPeer>();
  ASSERT_FALSE(boot({"door: {pin: 4, closed: low, on_close: resume}"}).cabinet().hold_for_test(tester));
  const StartRequest trial{.duration = 1min, .by = {.connection = tester.get()}};
  cabinet->start(trial);
  EXPECT_EQ(cabinet->after(2min).outcome(), Outcome::expired);
  cabinet->start(trial);
  EXPECT_FALSE(cabinet->after(1s).open_door().close_door().after(5s).lamp());
  cabinet->send(cycle::Stop{});
  cabinet->start(trial);
  tester.reset();
  EXPECT_FALSE(cabinet->after(200ms).lamp());
  EXPECT_EQ(cabinet->cycles().at(0)["outcome"], "stopped");
}

TEST_F(Interlocks, EachGuardThatLatchesHasOneEvent) {
  boot({guards}).set_broken(Pin{19}, true).after(1s).set_guard("e-stop", false).set_guard("e-stop", true);
  const auto events = restart().events();
  ASSERT_EQ(events.size(), 3U);
  EXPECT_EQ(events[0]["detail"], "e-stop");
  EXPECT_EQ(events[1]["detail"], "lid");
  EXPECT_THAT(cabinet->status().latched_guards, ElementsAre("lid", "e-stop"));
}

TEST_F(Interlocks, AWarningThatOnlyADisplayCanGiveNeedsOneThatWorks) {
  Scenario scenario{{warning}};
  scenario.settings.buzzer.reset();
  scenario.cabinet().set_display_health(0, DisplayProblem{"write_failed", "it is broken"});
  scenario.start(1min);
  EXPECT_EQ(scenario.after(1min).status().cycle->reason, cycle::Reason::warning);
}

TEST_F(Interlocks, TheCrashHandlerPutsEveryRelayOff) {
  boot({two_relays}).start(1min);
  cabinet->interlock.kill_lamp();
  EXPECT_FALSE(is_high(17) || is_high(27));
}

}  // namespace
}  // namespace sterild::test
