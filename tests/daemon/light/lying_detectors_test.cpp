// A detector is believed only while it follows the lamp. The referee judges that at large; these are the examples.

#include "daemon/api/public_status.hpp"
#include "tests/support/lit_cabinet.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::test {
namespace {

using cycle::Fault;
using cycle::Outcome;
using Lamp = SimulatedLamp::Condition;
using Sense = SimulatedLamp::SenseCondition;
using Sensor = SimulatedLamp::SensorCondition;

const std::string dull_sensor = "sensor: {model: as7331, dark_below: 0.5mW/cm2}";
const std::string no_line = "max_on: 1h";

Json status_of(Scenario& cabinet) { return as_json(public_status(cabinet.status())); }

TEST(LyingDetector, ASensorThatFreezesAtLitCompletesNothingAndTheRelayStillOpensOnTime) {
  for (const auto& request : {StartRequest{.duration = 5s}, StartRequest{.dose = Dose{4}}}) {
    const Scratch scratch;
    WholeCabinet cabinet{scratch.path("records.db"), {with_sensor}};
    cabinet.start(request);
    cabinet.after(2s).simulator.lamp().set_sensor(Sensor::frozen);
    EXPECT_EQ(cabinet.after(1min).status().fault, (FaultStatus{Fault::stuck, true}));
    EXPECT_TRUE(request.dose || cabinet.relay_time() == 5s);

    const auto record = cabinet.cycles().at(0);
    EXPECT_EQ(record["outcome"], "fault");
    EXPECT_EQ(record["evidence"], "relay");
    EXPECT_EQ(record["dose_mj_cm2"], 0);
    cabinet.simulator.lamp().set_sensor(Sensor::ok);
    EXPECT_EQ(cabinet.after(2s).send(cycle::Ack{}), "accepted");
    EXPECT_THAT(cabinet.lcd()[0], StartsWith("NOT FINISHED"));
  }
}

TEST(LyingDetector, ALineThatFreezesAtLitCompletesNothingEvenBesideAGoodSensor) {
  for (const auto& sensor : {with_sensor, std::string{"language: en"}}) {
    LitCabinet cabinet{with_sense, sensor};
    cabinet.start(5s);
    cabinet.after(2s).simulator.lamp().set_sense(Sense::frozen);
    EXPECT_EQ(cabinet.after(1min).outcome(), Outcome::fault);
  }
}

TEST(LyingDetector, ASensorThatFreezesAndThenFailsIsNeverSeenDark) {
  LitCabinet cabinet{"afterglow: 1m", with_sensor};
  cabinet.start({.dose = Dose{4}});
  cabinet.after(2s);
  while (cabinet.set(Sensor::frozen).lamp()) cabinet.after(10ms);
  EXPECT_NE(cabinet.set(Sensor::vanished).after(2min).outcome().value(), Outcome::completed);
}

TEST(LyingDetector, ADoseWhoseSensorFailsAsTheRelayOpensEndsUnfinished) {
  LitCabinet cabinet{with_sense, with_sensor};
  cabinet.start({.dose = Dose{2}});
  while (cabinet.status().cycle->dose < Dose{1.9}) cabinet.after(10ms);
  cabinet.loop.stalled.insert("sensor");
  EXPECT_EQ(status_of(cabinet.after(10s))["reason"], "detector");
}

TEST(LyingDetector, ALineThatFailsAsTheRelayOpensIsNeverSeenDark) {
  LitCabinet cabinet{with_sense};
  cabinet.start(2s);
  EXPECT_FALSE(cabinet.after(2s + 2ms).lamp());
  const auto status = status_of(cabinet.set_broken(Pin{22}, true).after(10s));
  EXPECT_EQ(status["reason"], "detector");
  EXPECT_EQ(status["evidence"], "relay");
}

TEST(LyingDetector, ALineThatIsStuckAtLitFromBootLetsNothingLight) {
  Scenario cabinet{
      {"lamp: {relay: {pin: 17, active: high}, min_off: 0s, require_light: true, afterglow: 5s, " + with_sense + "}"},
      [](Simulator& simulator) { simulator.lamp().set_sense(Sense::stuck); }};
  for (int cycle = 0; cycle < 3; ++cycle) cabinet.start(2s), cabinet.after(3s);
  EXPECT_EQ(cabinet.simulator.relay().starts, 0U);
  EXPECT_EQ(cabinet.status().fault, (FaultStatus{Fault::stuck, true}));
}

TEST(LyingDetector, ALineThatHasJustFrozenIsFoundOutBeforeTheLampIsLitAgain) {
  LitCabinet cabinet{with_sense};
  cabinet.start(5s);
  cabinet.after(1s).send(cycle::Pause{});
  cabinet.send(cycle::Resume{});
  EXPECT_FALSE(cabinet.after(10ms).lamp()) << "a line that follows the mains can be dark for that long";
  cabinet.simulator.lamp().set_sense(Sense::stuck);
  EXPECT_EQ(cabinet.after(1min).simulator.relay().starts, 1U);
}

TEST(LyingDetector, AStartWaitsOutAnAfterglow) {
  LitCabinet cabinet{with_sense};
  cabinet.start(5s);
  cabinet.set(Lamp::stuck).after(1s).send(cycle::Stop{});
  EXPECT_EQ(cabinet.start(5s), "accepted");
  EXPECT_FALSE(cabinet.after(1s).lamp());
  EXPECT_EQ(cabinet.set(Lamp::ok).after(6s).outcome(), Outcome::completed);
}

TEST(LyingDetector, WhatASensorReadsInTheDarkIsNotDose) {
  LitCabinet cabinet{no_line, dull_sensor};
  cabinet.set(Lamp::ok, 45).set(Sensor::offset, Irradiance{0.4}).start({.dose = Dose{5}});
  EXPECT_EQ(cabinet.shine_for().outcome(), Outcome::completed);
  EXPECT_GE(cabinet.true_dose, Dose{5});
  EXPECT_LT(cabinet.true_dose, Dose{5.5});
}

TEST(LyingDetector, AZeroThatDriftsUpInACycleIsTakenOffAfterwards) {
  LitCabinet cabinet{no_line, dull_sensor};
  cabinet.start({.dose = Dose{20}});
  cabinet.set(Sensor::drifting, Irradiance{0.4}, 5s).shine_for();
  EXPECT_EQ(status_of(cabinet)["reason"], "detector");
  EXPECT_LE(cabinet.status().cycle->dose, cabinet.true_dose);
}

TEST(LyingDetector, AZeroThatHasRisenByAPauseIsTakenOffWhatWasCountedBeforeIt) {
  LitCabinet cabinet{no_line, dull_sensor};
  cabinet.start({.dose = Dose{20}});
  cabinet.set(Sensor::drifting, Irradiance{0.4}, 1s).shine_for(10s).send(cycle::Pause{});
  cabinet.after(1s).send(cycle::Resume{});
  EXPECT_EQ(cabinet.shine_for().outcome(), Outcome::completed);
  EXPECT_GE(cabinet.true_dose, Dose{20});
}

TEST(LyingDetector, AZeroThatWasReadInTheDarkStandsThoughItFallsAgain) {
  for (const bool pauses : {true, false}) {
    LitCabinet cabinet{no_line, dull_sensor};
    cabinet.start({.dose = Dose{14}});
    cabinet.shine_for(200ms).set(Sensor::offset, Irradiance{0.45}).shine_for(9s);
    if (pauses) cabinet.send(cycle::Pause{});
    while (cabinet.lamp()) cabinet.shine_for(10ms);
    cabinet.after(1s);
    cabinet.set(Sensor::ok).after(1s).send(cycle::Resume{});
    EXPECT_EQ(cabinet.shine_for().outcome(), pauses ? Outcome::completed : Outcome::stopped);
    EXPECT_GE(cabinet.true_dose, cabinet.status().cycle->dose);
  }
}

TEST(LyingDetector, TheLastOfTheLampsLightIsNotTakenForItsZero) {
  LitCabinet cabinet{no_line, dull_sensor};
  cabinet.start({.dose = Dose{2}});
  while (cabinet.status().cycle->dose < Dose{1.9}) cabinet.after(10ms);
  cabinet.set(Sensor::frozen).after(500ms);
  cabinet.set(Sensor::bursting, Irradiance{0.4}, 150ms);
  EXPECT_EQ(cabinet.after(1s).outcome(), Outcome::completed);
}

TEST(LyingDetector, AFrozenSensorsDoseIsTakenBackFromACycleThatWasStoppedOrPaused) {
  for (const auto& request : {cycle::Event{cycle::Stop{}}, cycle::Event{cycle::Pause{}}}) {
    const Scratch scratch;
    WholeCabinet cabinet{scratch.path("records.db"), {with_sensor}};
    cabinet.start({.dose = Dose{20}});
    cabinet.after(1s).simulator.lamp().set_sensor(Sensor::frozen);
    cabinet.after(8s).send(request);
    const auto owed = status_of(cabinet.after(1min))["unfinished"];
    for (const auto& cycle : {cabinet.cycles().at(0), owed})
      EXPECT_EQ(std::pair(cycle["dose_mj_cm2"], cycle["dose_is_bound"]), std::pair(Json(0), Json(true)));
    EXPECT_EQ(cabinet.cycles()[0]["evidence"], "relay");
  }
}

TEST(LyingDetector, ARelayThatSticksLaterTakesNothingBack) {
  LitCabinet cabinet{no_line, with_sensor};
  cabinet.start({.dose = Dose{20}});
  cabinet.after(5s).send(cycle::Stop{});
  const auto dose = cabinet.after(1min).status().cycle->dose;
  EXPECT_EQ(cabinet.set(Lamp::stuck).after(1min).status().cycle->dose, dose);
}

TEST(LyingDetector, TheDisplayDoesNotSayThatUvIsOnThroughALongWaitForASilentSensor) {
  LitCabinet cabinet{with_sense, with_sensor};
  cabinet.start(2s);
  cabinet.after(1500ms).loop.stalled.insert("sensor");
  EXPECT_THAT(cabinet.after(1300ms).lcd()[0], StartsWith("UV NOT YET OFF"));
}

TEST(LyingDetector, ASensorThatWasNotSeenDarkIsNoEvidenceOfLight) {
  LitCabinet cabinet{no_line, with_sensor};
  cabinet.set(Sensor::vanished).start(5s);
  cabinet.after(10ms);
  EXPECT_EQ(cabinet.set(Sensor::ok).after(4s).status().cycle->dose, Dose{});
  EXPECT_EQ(cabinet.status().cycle->irradiance, std::nullopt);
}

TEST(LyingDetector, ADarkLineLetsNoReadingCountAsDose) {
  LitCabinet cabinet{with_sense, with_sensor};
  cabinet.set(Lamp::dead).start({.dose = Dose{1}});
  cabinet.set(Sensor::stuck, Irradiance{2}).after(4s);
  EXPECT_EQ(cabinet.status().cycle->dose, Dose{});
}

TEST(LyingDetector, ADoseIsNotBegunWithASensorThatCannotBeSeenDark) {
  LitCabinet cabinet{no_line, with_sensor};
  cabinet.start(1s);
  cabinet.after(500ms);
  cabinet.set(Sensor::vanished).after(10s).start({.dose = Dose{1}});
  EXPECT_EQ(status_of(cabinet.after(1s))["reason"], "detector");
  EXPECT_EQ(cabinet.simulator.relay().starts, 1U);
}

// The lamp glows, which the line sees, and gives no UV-C.
TEST(LyingDetector, DetectorsThatDisagreeVouchForNothing) {
  for (const auto& request : {StartRequest{.duration = 3s}, StartRequest{.dose = Dose{1}}}) {
    for (const double offset : {0.0, 0.4}) {
      LitCabinet cabinet{with_sense, dull_sensor};
      cabinet.set(Lamp::ok, 0).start(request);
      cabinet.set(Sensor::offset, Irradiance{offset}).after(1min);
      EXPECT_EQ(cabinet.status().fault, (FaultStatus{Fault::dark, false}));
      EXPECT_EQ(cabinet.status().cycle->exposed, 0s);
      EXPECT_EQ(cabinet.status().cycle->dose, Dose{});
    }
  }
}

TEST(LyingDetector, ABurstOfAnySizeAtAnyMomentAddsNothing) {
  for (const double level : {0.8, 1.0, 2.5, 1e6}) {
    for (const Duration length : {300ms, 500ms}) {
      for (const Duration moment : {0ms, 50ms, 400ms, 590ms, 1000ms, 2010ms, 2500ms, 2900ms}) {
        LitCabinet cabinet{no_line, with_sensor};
        cabinet.start({.dose = Dose{2}});
        cabinet.shine_for(moment).set(Sensor::bursting, Irradiance{level}, length).shine_for();
        SCOPED_TRACE(testing::PrintToString(std::tuple{level, length, moment}));
        EXPECT_EQ(cabinet.outcome(), Outcome::completed);
        EXPECT_GE(cabinet.true_dose, cabinet.status().cycle->dose);
      }
    }
  }
}

TEST(LyingDetector, ABurstDoesNotHideThatTheLampHasDiedJustBeforeTheEnd) {
  for (Duration moment = 2500ms; moment < 3400ms; moment += 30ms) {
    LitCabinet cabinet{no_line, with_sensor};
    cabinet.start({.dose = Dose{2}});
    const auto level = cabinet.shine_for(moment).simulator.lamp().irradiance();
    cabinet.set(Lamp::dead).set(Sensor::bursting, level, 500ms).shine_for();
    EXPECT_GE(cabinet.true_dose, cabinet.status().cycle->dose) << moment / 1ms;
  }
}

TEST(LyingDetector, BurstsOneAfterAnotherCompleteNothingWithADeadLamp) {
  for (const auto& request : {StartRequest{.duration = 2s}, StartRequest{.dose = Dose{1}}}) {
    LitCabinet cabinet{"max_on: 20s", with_sensor, "programs: {quick: {duration: 5s}}"};
    cabinet.set(Lamp::dead).start(request);
    while (cabinet.after(50ms).lamp()) cabinet.set(Sensor::bursting, Irradiance{2}, 500ms).after(650ms);
    EXPECT_NE(cabinet.set(Sensor::ok).after(10s).outcome().value(), Outcome::completed);
    EXPECT_EQ(cabinet.status().cycle->dose, Dose{});
  }
}

TEST(LyingDetector, AReadingFarAboveWhatTheLampIsKnownToGiveIsNotDose) {
  // It is known from the settings, or else from how this cycle began.
  for (const auto& [keys, moment] : {std::pair{"irradiance: 2mW/cm2", 10ms}, {"max_on: 1h", 2000ms}}) {
    LitCabinet cabinet{keys, with_sensor};
    cabinet.start({.dose = Dose{40}});
    cabinet.shine_for(moment).set(Sensor::stuck, Irradiance{100}).shine_for(1min);
    EXPECT_THAT(cabinet.warnings(), HasSubstr("sensor_too_high"));
    EXPECT_EQ(cabinet.set(Sensor::ok).shine_for().outcome(), Outcome::completed);
    EXPECT_GE(cabinet.true_dose, Dose{40});
    EXPECT_EQ(status_of(cabinet)["dose_is_bound"], true);
  }
}

TEST(LyingDetector, ASensorThatRisesFasterThanALampCanWarmUpIsNotBelievedForLong) {
  LitCabinet cabinet{no_line, with_sensor};
  cabinet.start({.dose = Dose{40}});
  for (const double level : {2, 6, 18, 54}) cabinet.shine_for(1500ms).set(Sensor::stuck, Irradiance{level});
  const auto cycle = *cabinet.shine_for(1500ms).status().cycle;
  EXPECT_EQ(cycle.outcome, std::nullopt);
  EXPECT_LT(cycle.dose, Dose{10});
  EXPECT_LT(cabinet.shine_for(10s).status().cycle->dose, Dose{10});
}

TEST(LyingDetector, WhatEarlierCyclesShowedOfTheLampIsKnownUntilItIsReplaced) {
  const Scratch scratch;
  std::optional<WholeCabinet> cabinet;
  const auto run_with_sensor_at = [&](std::optional<Irradiance> reading) {
    cabinet.emplace(scratch.path("records.db"), std::vector{with_sensor}).start({.dose = Dose{40}});
    if (reading) cabinet->simulator.lamp().set_sensor(Sensor::stuck, reading);
    for (int step = 0; step < 6000 && cabinet->lamp(); ++step) cabinet->after(10ms);
    cabinet->simulator.lamp().set_sensor(Sensor::ok);
    return cabinet->after(1s).outcome();
  };
  EXPECT_EQ(run_with_sensor_at(std::nullopt), Outcome::completed);
  EXPECT_EQ(run_with_sensor_at(Irradiance{10}), std::nullopt);
  cabinet->send(cycle::Stop{});
  cabinet->keeper.replace_lamp(0h);
  cabinet->after(1s);
  EXPECT_EQ(run_with_sensor_at(Irradiance{10}), Outcome::completed);
}

TEST(LyingDetector, MinDurationHoldsWhateverTheSensorSays) {
  LitCabinet cabinet{no_line, with_sensor, "programs: {tools: {dose: 1mJ/cm2, min_duration: 30s}}"};
  cabinet.start({.program = "tools"});
  cabinet.after(10s).open_door().after(1min).close_door().send(cycle::Resume{});
  EXPECT_EQ(cabinet.after(1min).outcome(), Outcome::completed);
  EXPECT_EQ(cabinet.relay_time(), 30s);
  EXPECT_THAT(error_of([] {
                LitCabinet{no_line, with_sensor, "programs: {a: {dose: 1mJ/cm2, min_duration: 2m, max_duration: 1m}}"};
              }),
              HasSubstr("is longer than max_duration"));
}

TEST(LyingDetector, ASaturatedSensorsDoseIsOnlyABound) {
  const Scratch scratch;
  WholeCabinet cabinet{scratch.path("records.db"), {with_sensor}};
  cabinet.start(2s);
  EXPECT_EQ(status_of(cabinet.after(3s))["dose_is_bound"], false);
  cabinet.simulator.lamp().set_sensor(Sensor::saturated);
  cabinet.start(2s);
  EXPECT_EQ(status_of(cabinet.after(3s))["dose_is_bound"], true);
  EXPECT_EQ(cabinet.cycles()[0]["outcome"], "completed");
  EXPECT_EQ(cabinet.cycles()[0]["dose_is_bound"], true);
  EXPECT_EQ(cabinet.cycles()[1]["dose_is_bound"], false);
  cabinet.start({.dose = Dose{40}});
  cabinet.after(1s).send(cycle::Stop{});
  EXPECT_THAT(cabinet.after(1s).lcd()[1], HasSubstr(">0/40"));
}

TEST(Estimate, WarmsUpFromIgnitionAndNotFromTheRelaysClosing) {
  const auto time_after_ignition = [](Duration delay) {
    LitCabinet cabinet{with_sense + ", irradiance: 1mW/cm2, warm_up: 20s, strike_time: 10s"};
    cabinet.set(Lamp::dead).start({.dose = Dose{2.5}});
    cabinet.after(delay);
    EXPECT_EQ(cabinet.set(Lamp::ok).after(1min).outcome(), Outcome::completed);
    return cabinet.relay_time() - delay;
  };
  for (const Duration delay : {0s, 4s, 9s}) EXPECT_GE(time_after_ignition(delay), 10s);
}

TEST(Estimate, IsNotMadeOfALampWhoseAgeWasLost) {
  const Scratch scratch;
  std::make_unique<WholeCabinet>(scratch.path("records.db")).reset();
  scratch.write("records.db.safety", "rubbish");
  WholeCabinet cabinet{scratch.path("records.db"),
                       {"lamp: {relay: {pin: 17, active: high}, min_off: 0s, irradiance: 1mW/cm2}"}};
  cabinet.send(cycle::Ack{});
  EXPECT_EQ(cabinet.start({.dose = Dose{1}}), "no_dose_source");
  cabinet.start(2s);
  const auto record = (cabinet.after(1min), cabinet.cycles().at(0));
  EXPECT_EQ(record["outcome"], "completed");
  EXPECT_EQ(record["lamp_hours"], nullptr);
  EXPECT_EQ(record["dose_mj_cm2"], nullptr);
  cabinet.keeper.replace_lamp(15'000h);
  EXPECT_EQ(cabinet.start({.dose = Dose{1}}), "accepted");
}

TEST(HealthySensor, CostsADoseCycleAtMostASecondOrTwoPercent) {
  for (const double dose : {3.0, 20.0, 54.0, 200.0}) {
    for (const double opens_at : {1.0, 0.3, 0.7, 0.93}) {
      LitCabinet cabinet{with_sense, with_sensor};
      cabinet.start({.dose = Dose{dose}});
      while (cabinet.true_dose < Dose{dose * opens_at}) cabinet.shine_for(10ms);
      // The light that goes uncounted at each end of a lighting is no part of the caution.
      const auto uncounted = opens_at < 1 ? cabinet.simulator.lamp().irradiance() * 200ms : Dose{};
      if (opens_at < 1) cabinet.open_door().after(5s).close_door().send(cycle::Resume{});
      while (cabinet.true_dose < Dose{dose} + uncounted && cabinet.status().under_way()) cabinet.shine_for(10ms);
      ASSERT_GE(cabinet.true_dose, Dose{dose});
      const auto needed = cabinet.status().cycle->relay_time;
      EXPECT_EQ(cabinet.shine_for().outcome(), Outcome::completed);
      EXPECT_LE(cabinet.relay_time() - needed, std::max<Duration>(1s, needed / 50)) << dose << ", " << opens_at;
      EXPECT_EQ(status_of(cabinet)["dose_is_bound"], false);
    }
  }
}

}  // namespace
}  // namespace sterild::test
