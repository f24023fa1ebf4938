#include "daemon/cycle/machine.hpp"
#include "tests/support/testing.hpp"

namespace sterild::cycle {
namespace {

// The state machine with an ideal relay. It looks at the door whenever a deadline is due, and often enough to vouch for
// the time between.
struct Cycle : testing::Test {
  std::optional<Refusal> apply(const Event& event) {
    const auto refusal = step(rules, state, event);
    if (wants_relay_on(state) == state.relay.may_be_on) return refusal;
    step(rules, state, RelayWritten{!state.relay, true, now, now});
    step(rules, state, Look{now, now, readings()});
    return refusal;
  }
  [[nodiscard]] ContactReadings readings() const {
    const auto open = door == Door::open ? Contacts{Contact::door} : Contacts{};
    return {open, open};
  }
  void look() { apply(Look{now, now, readings()}); }

  std::optional<Refusal> send(const Event& event) {
    look();
    return apply(event);
  }

  Cycle& after(Duration time) {
    const auto until = now + time;
    for (send(SwitchOn{}); now < until; send(SwitchOn{}))
      now = std::min({until, now + longest_look_gap, next_deadline(rules, state)});
    return *this;
  }

  void start(Duration set) {
    ASSERT_EQ(send(Start{set}), std::nullopt);
    after(0s);
  }
  void resume() {
    ASSERT_EQ(send(Resume{}), std::nullopt);
    after(0s);
  }
  void open_door() { door = Door::open, look(); }
  void close_door() { door = Door::closed, look(); }
  Duration time_until_lamp_off() const { return state.relay ? next_deadline(rules, state) - now : 0s; }

  Door door = Door::closed;
  Rules rules;
  Instant now{1h};
  State state = initial_state({Contact::door}, now - 1min);
};

TEST_F(Cycle, GivesExactlyTheSetTime) {
  start(10min);
  EXPECT_TRUE(after(10min - 1ns).state.relay);
  EXPECT_FALSE(after(1ns).state.relay);
  EXPECT_EQ(state.phase, Phase::done);
  EXPECT_EQ(state.run->outcome, Outcome::completed);
  EXPECT_EQ(state.run->exposure.banked, 10min);
}

TEST_F(Cycle, ExposureCountsFromTheRelayWrite) {
  send(Start{10s});
  step(rules, state, SwitchOn{});
  step(rules, state, RelayWritten{true, true, now, now + 3ms});
  EXPECT_EQ(next_deadline(rules, state), now + 3ms + 10s);
}

TEST_F(Cycle, TimeWithTheDoorOpenDoesNotCountAsExposure) {
  start(10min);
  after(4min).open_door();
  after(30s).close_door();
  resume();
  EXPECT_EQ(time_until_lamp_off(), 6min);
}

TEST_F(Cycle, ExposureAddsUpAcrossManyPauses) {
  start(10min);
  for (int pause = 0; pause < 50; ++pause) {
    after(7s).send(Pause{});
    after(1min).resume();
  }
  EXPECT_EQ(time_until_lamp_off(), 10min - 50 * 7s);
}

TEST_F(Cycle, LastsFromOneSecondToMaxOn) {
  EXPECT_EQ(send(Start{999ms}), Refusal::too_short);
  EXPECT_EQ(send(Start{60min + 1ms}), Refusal::too_long);
  start(60min);
  EXPECT_EQ(time_until_lamp_off(), rules.max_on);
}

TEST_F(Cycle, StartIsAcceptedOnlyWhenIdleOrDone) {
  EXPECT_EQ(send(Start{1s}), std::nullopt);
  EXPECT_EQ(send(Start{1s}), Refusal::busy);
  EXPECT_EQ(after(0s).send(Start{1s}), Refusal::busy);
  send(Pause{});
  EXPECT_EQ(send(Start{1s}), Refusal::busy);
  resume();
  ASSERT_EQ(after(1min).state.phase, Phase::done);
  EXPECT_EQ(send(Start{1s}), std::nullopt);
  EXPECT_EQ(state.run->number, 2U);
}

TEST_F(Cycle, AnOpenDoorRefusesStartAndResume) {
  start(1min);
  after(1s).open_door();
  EXPECT_EQ(send(Resume{}), Refusal::door_open);
  send(Stop{});
  EXPECT_EQ(send(Start{1min}), Refusal::door_open);
}

TEST_F(Cycle, PauseAndResumeNeedACycleButStopNeverFails) {
  EXPECT_EQ(send(Pause{}), Refusal::not_running);
  EXPECT_EQ(send(Resume{}), Refusal::not_paused);
  EXPECT_EQ(send(Stop{}), std::nullopt);
}

TEST_F(Cycle, AStartOrResumeWaitsOutMinOff) {
  start(1min);
  after(1s).send(Pause{});
  after(1s).resume();
  EXPECT_EQ(after(2s - 1ns).state.phase, Phase::starting);
  EXPECT_TRUE(after(1ns).state.relay);
  send(Stop{});
  start(1min);
  EXPECT_FALSE(after(3s - 1ns).state.relay);
  EXPECT_EQ(after(1ns).time_until_lamp_off(), 1min);
}

TEST_F(Cycle, MinOffAlsoCountsFromBoot) {
  state = initial_state({Contact::door}, now);
  start(1min);
  EXPECT_FALSE(after(2s).state.relay);
  EXPECT_TRUE(after(1s).state.relay);
}

TEST_F(Cycle, ADoorOpeningWhileAStartWaitsCancelsItEvenWithOnCloseResume) {
  rules.on_close = OnClose::resume;
  state = initial_state({Contact::door}, now);
  start(1min);
  after(1s).open_door();
  close_door();
  EXPECT_EQ(after(1h).state.phase, Phase::idle);
  EXPECT_EQ(state.run->outcome, Outcome::stopped);
  EXPECT_EQ(state.run->exposure.banked, 0s);
}

TEST_F(Cycle, ADoorOpeningWhileAResumeWaitsPausesAgain) {
  start(1min);
  after(10s).send(Pause{});
  resume();
  open_door();
  close_door();
  EXPECT_EQ(after(1min).state.phase, Phase::paused);
  EXPECT_EQ(state.run->exposure.banked, 10s);
}

TEST_F(Cycle, ClosingTheDoorDoesNotResumeByDefault) {
  start(1min);
  after(1s).open_door();
  close_door();
  EXPECT_EQ(after(5min).state.phase, Phase::paused);
}

TEST_F(Cycle, OnCloseResumeWaitsForAWholeSecondClosed) {
  rules.on_close = OnClose::resume;
  start(1min);
  after(1s).open_door();
  after(10s).close_door();
  after(900ms).open_door();
  close_door();
  EXPECT_FALSE(after(1s - 1ns).state.relay);
  EXPECT_TRUE(after(1ns).state.relay);
}

TEST_F(Cycle, OnCloseResumeDoesNotUndoAPauseThatSomeoneAskedFor) {
  rules.on_close = OnClose::resume;
  start(1min);
  after(1s).send(Pause{});
  open_door();
  close_door();
  EXPECT_EQ(after(1min).state.phase, Phase::paused);

  resume();
  after(1s).open_door();
  send(Pause{});
  close_door();
  EXPECT_EQ(after(1min).state.phase, Phase::paused);
}

TEST_F(Cycle, APauseThatLastsTooLongEndsTheCycleIncomplete) {
  start(1min);
  after(59s).send(Pause{});
  EXPECT_EQ(after(10min - 1ns).state.phase, Phase::paused);
  EXPECT_EQ(after(1ns).state.phase, Phase::idle);
  EXPECT_EQ(state.run->outcome, Outcome::expired);
}

TEST_F(Cycle, AResumeThatComesAfterTheLimitIsRefusedEvenBeforeTheTick) {
  start(1min);
  after(1s).send(Pause{});
  now += 11min;
  EXPECT_EQ(send(Resume{}), Refusal::not_paused);
  EXPECT_EQ(state.run->outcome, Outcome::expired);
}

TEST_F(Cycle, ACycleStoppedANanosecondShortIsNotDone) {
  start(1min);
  after(1min - 1ns).send(Stop{});
  EXPECT_EQ(state.phase, Phase::idle);
  EXPECT_EQ(state.run->outcome, Outcome::stopped);
}

TEST_F(Cycle, AnAckClearsNothingThatWasNotOnShowWhenItWasAskedFor) {
  start(1min);
  EXPECT_EQ(after(1min).send(Ack{{{.under_way = true}}}), std::nullopt);
  EXPECT_EQ(state.phase, Phase::done);
  send(CauseSeen{Fault::dark});
  EXPECT_EQ(send(Ack{Ack::Shown{}}), Refusal::stale);
  EXPECT_EQ(send(Ack{{{.under_way = true}}}), Refusal::stale);
  EXPECT_EQ(send(Ack{{{state.notice}}}), std::nullopt);
}

TEST_F(Cycle, TheClockAloneGivesNoExposure) {
  start(1min);
  after(1s);
  now += 1min;
  EXPECT_EQ(after(0s).time_until_lamp_off(), 59s);
}

TEST_F(Cycle, ARunOfASeriesStartsOnlyIfNothingHasHappenedSinceTheLastOneCompleted) {
  const auto next_run_after = [&](const std::function<void()>& happening) {
    send(Stop{});
    start(1s);
    after(5s);
    happening();
    return send(Start{.set = 1s, .follows = state.runs_started});
  };
  EXPECT_EQ(next_run_after([] {}), std::nullopt);
  EXPECT_EQ(next_run_after([&] { send(Stop{}); }), Refusal::series_ended);
  EXPECT_EQ(next_run_after([&] { send(Pause{}); }), Refusal::series_ended);
  EXPECT_EQ(next_run_after([&] { send(Ack{}); }), Refusal::series_ended);
  EXPECT_EQ(next_run_after([&] { open_door(), close_door(); }), Refusal::series_ended);
}

TEST_F(Cycle, AScheduledStartLightsInTimeOrNotAtAll) {
  state = initial_state({Contact::door}, now);
  EXPECT_EQ(send(Start{.set = 1min, .light_by = now + rules.min_off - 1ns}), Refusal::too_late);
  EXPECT_EQ(send(Start{.set = 1min, .light_by = now + 10s}), std::nullopt);
  now += 11s;
  EXPECT_FALSE(after(1s).state.relay);
  EXPECT_EQ(state.run->reason, Reason::schedule);
}

TEST_F(Cycle, DoneDoesNotOutlastAnOpeningOfTheDoor) {
  start(1s);
  after(1min).open_door();
  EXPECT_EQ(state.phase, Phase::idle);
  EXPECT_EQ(state.run->outcome, Outcome::completed);
}

TEST_F(Cycle, AFaultLatchesUntilAckWhichWaitsForItsCauseToGo) {
  start(1min);
  after(1s).send(CauseSeen{Fault::door, true});
  EXPECT_FALSE(state.relay);
  EXPECT_EQ(send(Ack{}), Refusal::cause_remains);

  send(CauseSeen{Fault::door, false});
  send(Stop{});
  EXPECT_EQ(after(1h).send(Start{1min}), Refusal::faulted);
  EXPECT_EQ(send(Resume{}), Refusal::faulted);

  EXPECT_EQ(send(Ack{}), std::nullopt);
  EXPECT_EQ(after(1h).state.phase, Phase::idle);
  EXPECT_EQ(state.run->outcome, Outcome::fault);
  send(Ack{});
  EXPECT_EQ(state.run, std::nullopt);
}

TEST_F(Cycle, AckLeavesACycleUnderWayAlone) {
  start(1min);
  after(1s).send(Pause{});
  const auto before = state;
  EXPECT_EQ(send(Ack{}), std::nullopt);
  EXPECT_EQ(state, before);
}

TEST_F(Cycle, ShutdownInterruptsAndBarsAnyFurtherStart) {
  start(1min);
  after(1s).send(Shutdown{});
  EXPECT_FALSE(state.relay);
  EXPECT_EQ(state.run->outcome, Outcome::interrupted);
  EXPECT_EQ(send(Start{1min}), Refusal::shutting_down);
}

}  // namespace
}  // namespace sterild::cycle
