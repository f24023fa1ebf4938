// The safety rules of docs/safety.md, judged at the mock chip's pins. The rules of the cycle itself are in
// daemon/safety/cycle_test.cpp.

#include "tests/support/lcd_rig.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

using cycle::Fault;
using cycle::Outcome;
using cycle::Phase;
using test::Scenario;

constexpr Pin relay_pin{17};
constexpr Pin door_pin{4};
constexpr Pin heartbeat_pin{27};

// Everything twice: with an active-high relay and a door that closes low, and the other way round.
struct SafetyRule : testing::TestWithParam<Level> {
  static std::vector<std::string> wiring() {
    const bool high = GetParam() == Level::high;
    return {std::string{"lamp: {min_off: 1s, heartbeat: {pin: 27}, relay: {pin: 17, active: "} +
                (high ? "high}}" : "low}}"),
            high ? "door: {pin: 4, closed: low}" : "door: {pin: 4, closed: high}"};
  }

  SafetyRule() { cabinet.after(1s); }

  std::vector<mock::LineEvent> events;
  test::Spy spy;
  Scenario cabinet{wiring(), [this](Simulator& simulator) {
                     spy.on_event = [this](const mock::LineEvent& event) { events.push_back(event); };
                     simulator.chip().attach(spy, ~Levels::Mask{});
                   }};

  std::ptrdiff_t heartbeats_in(Duration time) {
    events.clear();
    cabinet.after(time);
    return std::ranges::count_if(events, [](const auto& event) { return event.changes(heartbeat_pin); });
  }
};

INSTANTIATE_TEST_SUITE_P(RelayActive, SafetyRule, testing::Values(Level::high, Level::low),
                         [](const auto& test) { return test.param == Level::high ? "High" : "Low"; });

TEST_P(SafetyRule, TheRelayIsOnForTheSetTimeAndNoLonger) {
  cabinet.start(10min);
  EXPECT_EQ(cabinet.simulator.chip().level(relay_pin), GetParam());
  cabinet.after(4min).open_door().after(30s).close_door().send(cycle::Resume{});
  cabinet.after(7min);
  EXPECT_FALSE(cabinet.lamp());
  EXPECT_EQ(cabinet.relay_time(), 10min);
  EXPECT_EQ(cabinet.status().cycle->exposed, 10min);
  EXPECT_EQ(cabinet.status().phase, Phase::done);
}

TEST_P(SafetyRule, NoCycleMayAskForMoreThanMaxOn) {
  EXPECT_EQ(cabinet.start(61min), "too_long");
  EXPECT_EQ(cabinet.after(1min).simulator.relay().starts, 0U);
}

TEST_P(SafetyRule, TheRelayIsTheFirstLineRequestedAndIsOffInThatRequest) {
  ASSERT_THAT(events, Not(IsEmpty()));
  EXPECT_EQ(events.front().levels, (Levels{relay_pin, !GetParam()}));
  EXPECT_EQ(cabinet.simulator.relay().starts, 0U);
}

TEST_P(SafetyRule, AnOpenDoorCutsTheLampBeforeAnythingElseHappens) {
  cabinet.start(1min);
  cabinet.after(1002ms).simulator.set_contact(*cabinet.settings.wiring.door(), false);
  events.clear();
  cabinet.log.lines.clear();
  cabinet.interlock.service();
  EXPECT_EQ(events.at(0).levels, (Levels{relay_pin, !GetParam()}));
  EXPECT_THAT(cabinet.log.lines, IsEmpty());
  EXPECT_THAT(cabinet.after(0s).log.lines,
              ElementsAre("door open", "lamp off", "cycle 1 paused by the door after 1s2ms of 1m"));
}

TEST_P(SafetyRule, ALostDoorEdgeCostsFiveMillisecondsAtMost) {
  cabinet.start(1min);
  cabinet.after(1s + 1ns).open_door(mock::EdgeReport::lost);
  EXPECT_TRUE(cabinet.lamp());
  EXPECT_FALSE(cabinet.after(5ms).lamp());
}

TEST_P(SafetyRule, TheDoorIsReadAgainJustBeforeTheLampIsLit) {
  cabinet.open_door(mock::EdgeReport::lost);
  EXPECT_EQ(cabinet.start(1min), "door_open");
  cabinet.close_door().start(1s);
  cabinet.after(1s).start(1min);
  cabinet.after(1s - 1ns).open_door(mock::EdgeReport::lost).after(1s);
  EXPECT_EQ(cabinet.simulator.relay().starts, 1U);
}

TEST_P(SafetyRule, ADoorThatCannotBeReadIsOpenAndAFault) {
  cabinet.start(1min);
  EXPECT_FALSE(cabinet.after(1s).set_broken(door_pin, true).after(5ms).lamp());
  EXPECT_EQ(cabinet.status().door, cycle::Door::open);
  EXPECT_EQ(cabinet.status().fault, (FaultStatus{Fault::door, true}));
  EXPECT_EQ(cabinet.outcome(), Outcome::fault);
}

TEST_P(SafetyRule, BallastNoiseIsCountedAndALongerPulseCuts) {
  cabinet.start(1min);
  cabinet.after(1s).simulator.chip().pulse(door_pin, 1900us);
  EXPECT_TRUE(cabinet.after(1s).lamp());
  EXPECT_EQ(cabinet.status().door_noise, 1U);
  cabinet.simulator.chip().pulse(door_pin, 2ms);
  EXPECT_FALSE(cabinet.after(0s).lamp());
  EXPECT_EQ(cabinet.after(1min).status().phase, Phase::paused);
}

TEST_P(SafetyRule, ARestartPutsOutALampThatWasLeftOnAndDoesNotLightIt) {
  Scenario restarted{wiring(), [](Simulator& simulator) {
                       simulator.chip().request_outputs({relay_pin, GetParam()}, "dead", {}).reset();
                     }};
  EXPECT_FALSE(restarted.lamp());
  EXPECT_EQ(restarted.after(1min).simulator.relay().starts, 1U);
}

TEST_P(SafetyRule, ADoorOpeningWhileAStartWaitsCancelsIt) {
  cabinet.start(1s);
  cabinet.after(1s).start(1min);
  ASSERT_EQ(cabinet.status().phase, Phase::starting);
  cabinet.after(100ms).open_door().after(100ms).close_door().after(1min);
  EXPECT_EQ(cabinet.simulator.relay().starts, 1U);
  EXPECT_EQ(cabinet.outcome(), Outcome::stopped);
}

TEST_P(SafetyRule, AnOpeningRefusesEveryStartThatWasStillQueued) {
  std::vector<bool> refused;
  for (int i = 0; i < 2; ++i) {
    cabinet.cabinet().start({},
                            [&](const auto& answer) { refused.push_back(std::holds_alternative<Refused>(answer)); });
  }
  cabinet.loop.manual_clock().advance(1s);
  cabinet.simulator.chip().pulse(door_pin, 500ms);
  EXPECT_EQ(cabinet.after(1min).simulator.relay().starts, 0U);
  EXPECT_THAT(refused, ElementsAre(true, true));
}

TEST_P(SafetyRule, AWallClockThatJumpsChangesNothingButLabels) {
  const auto started_at = cabinet.loop.clock().wall();
  cabinet.start(10s);
  cabinet.after(2s).loop.manual_clock().jump_wall(24h * 365);
  EXPECT_TRUE(cabinet.after(2s).lamp());
  cabinet.send(cycle::Pause{});
  cabinet.loop.manual_clock().jump_wall(-24h * 3650);
  cabinet.after(2s).send(cycle::Resume{});
  EXPECT_EQ(cabinet.after(10s).relay_time(), 10s);
  EXPECT_EQ(cabinet.status().cycle->tag.started_at, started_at);
}

TEST_P(SafetyRule, AFaultStaysUntilAckAndAckLightsNothing) {
  cabinet.start(1min);
  cabinet.after(1s).set_broken(door_pin, true).after(1s);
  EXPECT_EQ(cabinet.send(cycle::Ack{}), "cause_remains");
  EXPECT_EQ(cabinet.set_broken(door_pin, false).after(1min).start(1min), "faulted");
  EXPECT_EQ(cabinet.send(cycle::Ack{}), "accepted");
  EXPECT_EQ(cabinet.after(1min).simulator.relay().starts, 1U);
}

TEST_P(SafetyRule, AMainThreadThatNeverRunsDelaysNothingAndMissesNoEnding) {
  cabinet.start(10s);
  auto& clock = cabinet.loop.manual_clock();
  for (const auto until = clock.now() + 11s; clock.now() < until; clock.wait_until(cabinet.interlock.service())) {
    cabinet.simulator.chip().pulse(door_pin, 1us);  // each is a report, and nobody takes them
  }
  EXPECT_EQ(cabinet.relay_time(), 10s);
  EXPECT_EQ(cabinet.after(0s).outcome(), Outcome::completed);
  EXPECT_GT(cabinet.after(1s).status().door_noise, 2000U);
}

TEST_P(SafetyRule, ADeadDisplayIsReportedAndTheCycleGoesOn) {
  cabinet.bus_simulator.chip().set_broken(Pin{12}, true);
  cabinet.start(5s);
  cabinet.appliance.check_lcds();
  EXPECT_TRUE(cabinet.status().displays[0].problem);
  EXPECT_EQ(cabinet.after(6s).relay_time(), 5s);
}

TEST_P(SafetyRule, TheHeartbeatTogglesOnlyWhileTheLampMayBeOn) {
  EXPECT_EQ(heartbeats_in(1s), 0);
  cabinet.start(1min);
  EXPECT_EQ(heartbeats_in(1s), 200);
  cabinet.open_door();
  EXPECT_EQ(cabinet.simulator.chip().level(heartbeat_pin), Level::low);
  EXPECT_EQ(heartbeats_in(1s), 0);
}

TEST_P(SafetyRule, AHeartbeatThatCannotBeWrittenIsAFault) {
  cabinet.start(1min);
  EXPECT_FALSE(cabinet.after(1s).set_broken(heartbeat_pin, true).after(5ms).lamp());
  EXPECT_EQ(cabinet.send(cycle::Ack{}), "cause_remains");
  EXPECT_EQ(cabinet.set_broken(heartbeat_pin, false).after(1s).send(cycle::Ack{}), "accepted");
}

TEST_P(SafetyRule, TimeInWhichTheHeartbeatCircuitHadCutTheLampCompletesNoCycle) {
  cabinet.start(10s);
  cabinet.after(1s).loop.manual_clock().advance(20s);
  EXPECT_FALSE(cabinet.after(0s).lamp());
  EXPECT_EQ(cabinet.outcome(), Outcome::fault);
  EXPECT_EQ(cabinet.status().fault->fault, Fault::heartbeat);
  EXPECT_THAT(cabinet.lcd(), Each(Not(HasSubstr("Done"))));
}

TEST_P(SafetyRule, ARelayThatCannotBePutOffIsNotSaidToBeOffAndIsTriedAgain) {
  cabinet.start(2s);
  cabinet.after(1s).set_broken(relay_pin, true).after(2s);
  EXPECT_TRUE(cabinet.status().lamp);
  EXPECT_EQ(cabinet.outcome(), Outcome::fault);
  EXPECT_EQ(heartbeats_in(1s), 0);
  EXPECT_THAT(cabinet.lcd()[0], HasSubstr("UV MAY BE ON!"));
  EXPECT_EQ(cabinet.send(cycle::Ack{}), "cause_remains");

  EXPECT_FALSE(cabinet.set_broken(relay_pin, false).after(5ms).lamp());
  EXPECT_EQ(cabinet.status().fault, (FaultStatus{Fault::relay, false}));
}

TEST_P(SafetyRule, ARelayThatCannotBePutOnGivesNoExposure) {
  cabinet.set_broken(relay_pin, true).start(1s);
  cabinet.after(2s).set_broken(relay_pin, false).after(2s);
  EXPECT_EQ(cabinet.outcome(), Outcome::fault);
  EXPECT_EQ(cabinet.status().cycle->exposed, 0s);
  EXPECT_EQ(cabinet.simulator.relay().starts, 0U);
}

TEST(NoDoor, RunsAndSaysWhatThatMeans) {
  Scenario cabinet{{"door: none"}};
  EXPECT_EQ(cabinet.start(1s), "accepted");
  EXPECT_EQ(cabinet.after(2s).relay_time(), 1s);
  EXPECT_EQ(cabinet.status().warnings.at(0).code, "no_door");
}

TEST(LostClosingEdge, DoesNotMakeAPressFreshThatBeganWithTheDoorOpen) {
  Scenario cabinet;
  cabinet.after(1s).open_door().set_button(cabinet.settings.buttons.start, true).after(100ms);
  cabinet.simulator.set_door(true, mock::EdgeReport::lost);
  EXPECT_FALSE(cabinet.set_button(cabinet.settings.buttons.start, false).after(1s).lamp());
  EXPECT_TRUE(cabinet.press_start().after(100ms).lamp());
}

TEST(LostClosingEdge, CountsAsMovingTheDoorUnlessARequestIsTheFirstToFindIt) {
  Scenario cabinet;
  const auto epoch = cabinet.after(1s).open_door().after(100ms).status().freshness.door_epoch;
  cabinet.simulator.set_door(true, mock::EdgeReport::lost);
  cabinet.send(cycle::Query{});
  EXPECT_NE(cabinet.status().freshness.door_epoch, epoch);

  cabinet.open_door().after(100ms).simulator.set_door(true, mock::EdgeReport::lost);
  EXPECT_EQ(cabinet.start(1s), "accepted");
}

TEST(StalledSafetyThread, CreditsNoneOfTheStall) {
  for (const auto report : {mock::EdgeReport::delivered, mock::EdgeReport::lost}) {
    Scenario cabinet;
    cabinet.start(10s);
    cabinet.after(9s).hang_safety_thread().after(200ms).open_door(report).after(2s).wake_safety_thread();
    EXPECT_EQ(cabinet.status().phase, Phase::paused);
    EXPECT_EQ(cabinet.status().cycle->exposed, 9s);
  }
}

TEST(StalledSafetyThread, TakesALoneClosingEdgeForAnOpeningWhereverTheStallFell) {
  for (int accesses = 0; accesses < 12; ++accesses) {
    Scenario cabinet;
    cabinet.start(10s);
    bool has_stalled = false;
    cabinet.safety_side.stall_after(accesses, [&] {
      cabinet.simulator.set_door(false, mock::EdgeReport::lost);
      cabinet.freeze_for(50ms);
      has_stalled = true;
    });
    while (!has_stalled) cabinet.after(1ms);
    EXPECT_FALSE(cabinet.close_door().after(1s).lamp()) << "the stall came after " << accesses << " accesses";
  }
}

TEST(StalledSafetyThread, RefusesARequestThatWaitedWhileTheDoorMayHaveMovedUnseen) {
  Scenario cabinet;
  cabinet.hang_safety_thread().start(10s);
  EXPECT_FALSE(cabinet.after(751ms).wake_safety_thread().after(1s).lamp());
  EXPECT_EQ(cabinet.start(10s), "accepted");
}

TEST(StalledSafetyThread, CancelsAStartThatWasWaitingOutMinOff) {
  Scenario cabinet{{"lamp: {relay: {pin: 17, active: high}, min_off: 1s}"}};
  cabinet.start(10s);
  EXPECT_FALSE(cabinet.freeze_for(3s).after(1s).lamp());
  EXPECT_EQ(cabinet.status().cycle->reason, cycle::Reason::stall);
}

TEST_P(SafetyRule, AStormOfFalseEdgesIsPolledAndStillHidesNoOpening) {
  cabinet.start(1min);
  for (int pulse = 0; pulse < 500; ++pulse) cabinet.after(200us).simulator.chip().pulse(door_pin, 10us);
  EXPECT_TRUE(cabinet.lamp());
  EXPECT_EQ(cabinet.interlock.contact_fds()[cycle::Contact::door], hal::no_fd);
  EXPECT_FALSE(cabinet.open_door().after(1ms).lamp());
  EXPECT_NE(cabinet.after(1s).interlock.contact_fds()[cycle::Contact::door], hal::no_fd);
}

TEST_P(SafetyRule, ADoorWhoseEdgesCannotBeReadIsAFaultToo) {
  cabinet.start(1min);
  cabinet.simulator.chip().set_broken_edges(Levels::mask(door_pin));
  EXPECT_FALSE(cabinet.after(5ms).lamp());
  EXPECT_EQ(cabinet.status().fault, (FaultStatus{Fault::door, true}));
}

TEST_P(SafetyRule, AStopFindsRoomInAFullQueue) {
  cabinet.start(1min);
  for (std::size_t query = 0; query < 2 * safety::Link::max_unanswered; ++query) cabinet.cabinet().send(cycle::Query{});
  EXPECT_EQ(cabinet.send(cycle::Stop{}), "accepted");
  EXPECT_FALSE(cabinet.lamp());
}

TEST(BouncingDoor, NeverChattersTheRelayOrFloodsTheLog) {
  Scenario cabinet{{"door: {pin: 4, closed: low, on_close: resume}"}};
  cabinet.start(1min);
  cabinet.after(1s).log.lines.clear();
  for (int bounce = 0; bounce < 200; ++bounce) cabinet.open_door().after(3ms).close_door().after(1ms * (bounce % 30));
  EXPECT_EQ(cabinet.after(2s).simulator.relay().starts, 2U);
  EXPECT_THAT(cabinet.log.lines, ElementsAre("door open", "lamp off", HasSubstr("paused by the door"),
                                             "door closed, after bouncing", "lamp on"));
}

TEST(RefusedRequest, OfAnyLineNamesItAndLeavesTheRelayOff) {
  const std::vector<std::string> lamp{
      "lamp: {relay: {pin: 17, active: low}, heartbeat: {pin: 27}, sense: {pin: 22, lit: low}}"};
  for (const unsigned taken : {27U, 4U, 22U, 18U, 5U, 6U}) {
    std::vector<Level> relay;
    test::Spy spy;
    spy.on_event = [&](const mock::LineEvent& event) { relay.push_back(event.levels.at(relay_pin)); };
    const auto boot = [&] {
      Scenario{lamp, [&](Simulator& simulator) {
                 simulator.chip().attach(spy, Levels::mask(relay_pin));
                 simulator.chip().hold({Pin{taken}}, "another program");
               }};
    };
    EXPECT_THAT(error_of(boot), AllOf(HasSubstr(to_string(Pin{taken})), HasSubstr("another program")));
    EXPECT_THAT(relay, AllOf(Not(IsEmpty()), Each(Level::high)));
  }
}

}  // namespace
}  // namespace sterild
