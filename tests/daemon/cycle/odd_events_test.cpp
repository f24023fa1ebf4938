// The rules alone, given events in orders that the whole daemon seldom or never makes.

#include "daemon/cycle/freshness.hpp"
#include "daemon/cycle/machine.hpp"
#include "tests/support/testing.hpp"

namespace sterild::cycle {
namespace {

constexpr SensorReading shining{Light::lit, Irradiance{1}};
constexpr SensorReading unlit{Light::dark, Irradiance{}};
constexpr SensorReading failed{};

struct OddEvents : testing::Test {
  void fit(Witness witness, std::size_t sensors) {
    rules = {.min_off = 0s, .witness = witness, .sensors = sensors};
    state = initial_state({Contact::door}, Instant{1h}, sensors);
    line = witness == Witness::line ? std::optional{Light::dark} : std::nullopt;
    pass(30ms, 1ms);
  }
  std::optional<Refusal> send(const Event& event) { return step(rules, state, event); }
  void write(bool on, bool succeeds = true) { send(RelayWritten{on, succeeds, state.now, state.now}); }
  void pass(Duration time, Duration gap = 100ms) {
    for (; time > 0s; time -= gap) send(Look{.at = state.now + gap, .read_by = state.now + gap, .sense = line});
  }
  void show(const PerSensor<SensorReading>& readings, Duration time = 100ms) {
    for (; time > 0s; time -= 100ms) pass(100ms), send(LightSeen{readings, state.now});
  }
  void light(const Start& start = {1s}) {
    ASSERT_EQ(send(start), std::nullopt);
    if (rules.has_sensor()) show({unlit, unlit});
    send(SwitchOn{});
    write(true);
    if (line) line = Light::lit;
  }
  [[nodiscard]] const Exposure& exposure() const { return state.run->exposure; }

  Rules rules;
  State state;
  std::optional<Light> line;
};

TEST_F(OddEvents, ASensorThatFallsSilentLeavesTheCycleToTheRelayUnlessLightIsRequired) {
  for (const bool is_required : {false, true}) {
    fit(Witness::sensor, 1);
    rules.require_light = is_required;
    show({unlit});
    light({1min});
    show({shining}, 1s);
    pass(3s);
    EXPECT_EQ(state.latches.faults.has(Fault::dark), is_required);
    EXPECT_EQ(exposure().banked, is_required ? 1s : 4s);
    EXPECT_EQ(exposure().evidence(), is_required ? Evidence::light : Evidence::relay);
  }
}

TEST_F(OddEvents, ASampleFromBeforeTheRelayClosedSaysNothingOfTheLamp) {
  fit(Witness::line, 1);
  light();
  const auto before = state.now - 1ms;
  send(Look{.at = before, .read_by = state.now, .sense = Light::lit});
  EXPECT_FALSE(exposure().is_growing());
  send(LightSeen{{shining}, before});
  pass(100ms);
  EXPECT_FALSE(exposure().is_growing()) << "the line still waits for the sensor's word";
  show({shining}, 200ms);
  EXPECT_TRUE(exposure().is_growing());
}

TEST_F(OddEvents, BesideASenseLineOneOfTwoSensorsMayFailThoughLightIsRequired) {
  fit(Witness::line, 2);
  rules.require_light = true;
  light();
  while (wants_relay_on(state)) show({shining, failed});
  write(false);
  line = Light::dark;
  pass(300ms, 1ms);
  show({unlit, failed}, 200ms);
  EXPECT_EQ(state.phase, Phase::done);
}

TEST_F(OddEvents, LightThatIsNoBrighterThanTheZeroTeachesNothingOfTheLamp) {
  fit(Witness::sensor, 1);
  light({.dose = Dose{100}});
  show({SensorReading{Light::lit, Irradiance{}}}, 3s);
  show({shining}, 2s);
  EXPECT_GT(state.run->dose, Dose{1}) << "it would be too high for a lamp that was known to give nothing";
}

TEST_F(OddEvents, NothingIsLitOrCreditedUntilTheRelayHasBeenWritten) {
  fit(Witness::none, 0);
  light();
  send(Pause{});
  send(Resume{});
  EXPECT_EQ(lights_at(rules, state), never) << "the relay has yet to open";
  send(Stop{});
  write(true);
  EXPECT_FALSE(state.is_lit());
  EXPECT_TRUE(state.uv_may_be_on());
  write(false);

  light();
  pass(1min);
  EXPECT_TRUE(state.is_ending()) << "it neither completes nor gives up while the relay is on";
}

TEST_F(OddEvents, LightIsNoStuckRelayWhileTheRelayMayBeOn) {
  fit(Witness::sensor, 1);
  show({shining});
  ASSERT_NE(stuck_at(rules, state), never);
  write(false, false);
  EXPECT_EQ(stuck_at(rules, state), never);
}

TEST_F(OddEvents, AStuckRelayAfterATrialLeavesNoLoadOwed) {
  fit(Witness::sensor, 1);
  light({.set = 1min, .purpose = Purpose::trial});
  send(Stop{});
  write(false);
  show({shining}, 3s);
  EXPECT_TRUE(state.latches.faults.has(Fault::stuck));
  EXPECT_EQ(state.unfinished, std::nullopt);
}

TEST_F(OddEvents, TheSavingOfAnotherCycleDoesNotReleaseThisOne) {
  fit(Witness::none, 0);
  send(Start{.set = 1s, .held = true});
  send(RecordSettled{state.runs_started - 1});
  EXPECT_EQ(lights_at(rules, state), never);
}

TEST_F(OddEvents, ARunFollowsOnlyTheVeryCycleThatCompleted) {
  fit(Witness::none, 0);
  light();
  send(Stop{});
  write(false);
  EXPECT_EQ(send(Start{.set = 1s, .follows = 1}), Refusal::series_ended);
  light();
  pass(1s);
  write(false);
  pass(100ms);
  EXPECT_EQ(send(Start{.set = 1s, .follows = 1}), Refusal::series_ended);
  EXPECT_EQ(send(Start{.set = 1s, .follows = 2}), std::nullopt);
}

TEST_F(OddEvents, AFaultOfAPartThatHasBeenRemovedCanBeAcknowledged) {
  fit(Witness::none, 0);
  send(Restore{.latched = {Fault::channels, Fault::stuck}, .stray_light = StrayLight::seen_by_sensor_alone});
  EXPECT_EQ(state.phase, Phase::fault);
  EXPECT_EQ(send(Ack{}), std::nullopt);
  EXPECT_FALSE(state.uv_may_be_on());
}

TEST(FreshnessOfARequest, IsLostWithAnyCounterThatBothSidesKnow) {
  const Freshness now{1, 2, 3};
  EXPECT_TRUE(now.holds(now));
  EXPECT_TRUE(now.holds({}));
  EXPECT_TRUE(Freshness{}.holds(now));
  for (const auto& then : {Freshness{0, 2, 3}, {1, 0, 3}, {1, 2, 0}, {1, 2, 3, true}}) EXPECT_FALSE(then.holds(now));
}

}  // namespace
}  // namespace sterild::cycle
