#include "daemon/values/quantity.hpp"
#include "hal/linux/iio_sensor.hpp"
#include "tests/support/lit_cabinet.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

using cycle::Fault;
using cycle::Outcome;
using Lamp = SimulatedLamp::Condition;
using Sensor = SimulatedLamp::SensorCondition;
using test::LitCabinet;
using test::with_sense;
using test::with_sensor;

TEST(LampSense, AGoodLampGetsExactlyItsTimeEvenIfItIsSlowToStrike) {
  LitCabinet cabinet{with_sense};
  cabinet.set(Lamp::dead).start(4min);
  cabinet.after(2s);
  EXPECT_EQ(cabinet.set(Lamp::ok).after(4min).relay_time(), 4min);
  EXPECT_EQ(cabinet.status().phase, cycle::Phase::done);
}

TEST(LampSense, TheWaitForItToStrikeIsNeverMuchOfACycle) {
  LitCabinet cabinet{with_sense};
  cabinet.set(Lamp::dead).start(3s);
  cabinet.after(4s);
  EXPECT_EQ(cabinet.set(Lamp::ok).after(1min).relay_time(), 4s + 3s - 200ms + safety::Interlock::lit_poll);
}

TEST(LampSense, TheWaitForItToStrikeIsHardlyAnyOfADoseCyclesExposure) {
  LitCabinet cabinet{"max_on: 1h", with_sensor};
  cabinet.set(Lamp::dead).start({.dose = Dose{1}});
  cabinet.after(4s);
  const auto cycle = *cabinet.set(Lamp::ok).after(1min).status().cycle;
  EXPECT_EQ(cycle.outcome, Outcome::completed);
  EXPECT_LE(cycle.exposed, cycle.relay_time - 4s + 200ms);
}

TEST(LampSense, ALampSeenToBeDarkStaysDarkWhenItsSensorFails) {
  LitCabinet cabinet{"max_on: 1h", with_sensor};
  cabinet.set(Lamp::dead).start(3s);
  cabinet.after(1s).simulator.lamp().set_sensor(Sensor::vanished);
  cabinet.after(1s).send(cycle::Pause{});
  cabinet.send(cycle::Resume{});
  EXPECT_EQ(cabinet.after(1min).outcome(), Outcome::fault);
  EXPECT_EQ(cabinet.status().cycle->exposed, 0s);
}

TEST(LampSense, ALampThatNeverStrikesCompletesNoCycleHoweverShort) {
  for (const auto* sensor : {"language: en", with_sensor.c_str()}) {
    LitCabinet cabinet{sensor == with_sensor ? "max_on: 1h" : with_sense, sensor};
    cabinet.set(Lamp::dead).start(1s);
    EXPECT_EQ(cabinet.after(1min).relay_time(), 5s);
    EXPECT_EQ(cabinet.status().fault, (FaultStatus{Fault::dark, false}));
    EXPECT_EQ(cabinet.outcome(), Outcome::fault);
    EXPECT_EQ(cabinet.status().cycle->exposed, 0s);
    EXPECT_THAT(cabinet.lcd()[0], HasSubstr("lamp dark"));
  }
}

TEST(LampSense, DarknessIsNotExposure) {
  LitCabinet cabinet{with_sense};
  cabinet.start(10s);
  cabinet.after(2s);
  cabinet.set(Lamp::dead).after(300ms);
  EXPECT_EQ(cabinet.set(Lamp::ok).after(1min).relay_time(), 10300ms + safety::Interlock::lit_poll)
      << "from the last light seen";

  cabinet.start(10s);
  cabinet.after(9900ms);
  EXPECT_EQ(cabinet.set(Lamp::dead).after(1min).outcome(), Outcome::fault);
  EXPECT_LE(cabinet.status().cycle->exposed, 9905ms);
}

TEST(LampSense, ACycleOfMaxOnCompletesAndDarknessNeverStretchesOnePastIt) {
  LitCabinet cabinet{with_sense + ", max_on: 10m"};
  cabinet.start(10min);
  EXPECT_EQ(cabinet.after(11min).outcome(), Outcome::completed);
  cabinet.start(10min);
  cabinet.after(1s);
  cabinet.set(Lamp::dead).after(300ms);
  EXPECT_EQ(cabinet.set(Lamp::ok).after(11min).outcome(), Outcome::expired);
  EXPECT_EQ(cabinet.relay_time(), 20min);
}

TEST(LampSense, LightWithTheRelayOffKeepsUpTheAlarmUntilItIsDark) {
  for (const auto* sensor : {"language: en", with_sensor.c_str()}) {
    LitCabinet cabinet{sensor == with_sensor ? "max_on: 1h" : with_sense, sensor};
    cabinet.start(1s);
    EXPECT_EQ(cabinet.set(Lamp::stuck).after(2900ms).status().fault, std::nullopt) << "a lamp glows on for a moment";
    EXPECT_EQ(cabinet.after(1min).status().fault, (FaultStatus{Fault::stuck, true}));
    EXPECT_THAT(cabinet.lcd()[0], HasSubstr("UV MAY BE ON!"));
    EXPECT_GT(cabinet.simulator.buzzer()->starts, 100U);
    EXPECT_EQ(cabinet.send(cycle::Ack{}), "cause_remains");
    EXPECT_EQ(cabinet.set(Lamp::ok).after(2s).send(cycle::Ack{}), "accepted");
  }
}

TEST(LampSense, ALampLastSeenDarkMustBeSeenLitBeforeACycleCompletes) {
  LitCabinet cabinet{"max_on: 1h", with_sensor};
  cabinet.set(Lamp::dead).start(2s);
  cabinet.after(6s).send(cycle::Ack{});
  cabinet.simulator.lamp().set_sensor(Sensor::vanished);
  cabinet.after(2s).start(2s);
  EXPECT_EQ(cabinet.after(1min).outcome(), Outcome::fault);

  cabinet.set(Lamp::ok).simulator.lamp().set_sensor(Sensor::ok);
  cabinet.after(2s).send(cycle::Ack{});
  cabinet.start(2s);
  EXPECT_EQ(cabinet.after(1min).outcome(), Outcome::completed);
}

TEST(LampSense, ASensorSeesAWeldedRelayThatTheSenseLineCannot) {
  LitCabinet cabinet{with_sense, with_sensor};
  cabinet.set_broken(Pin{22}, true);
  EXPECT_EQ(cabinet.set(Lamp::stuck).after(5s).status().fault, (FaultStatus{Fault::stuck, true}));
}

TEST(LampSense, DoneDoesNotSayThatUvIsOffWhileLightIsSeen) {
  LitCabinet cabinet{with_sense};
  cabinet.start(1s);
  EXPECT_TRUE(cabinet.set(Lamp::stuck).after(1100ms).status().lamp);
  EXPECT_THAT(cabinet.lcd(), ElementsAre("UV NOT YET OFF  ", "Keep door closed"));
  EXPECT_THAT(cabinet.set(Lamp::ok).after(300ms).lcd(), ElementsAre(StartsWith("Done"), StartsWith("UV is off")));
}

TEST(LampSense, NeitherAUsersTextNorTheDoorHidesLightThatIsSeen) {
  LitCabinet cabinet{with_sense};
  cabinet.start(2s);
  cabinet.after(3s);
  cabinet.set(Lamp::stuck).after(200ms).appliance.screens().put(0, {displays::TextFrame{U"hello"}});
  EXPECT_THAT(cabinet.open_door().lcd(), ElementsAre("UV NOT YET OFF  ", "Close the door  "));
  EXPECT_THAT(cabinet.set(Lamp::ok).after(300ms).lcd()[0], StartsWith("hello"));
}

// The relay sticks just as the daemon is told to stop.
struct LightAtAStop : testing::TestWithParam<bool> {
  LitCabinet& stop_in_the_light(const std::string& afterglow) {
    const auto keys = "afterglow: " + afterglow;
    GetParam() ? cabinet.emplace(keys, with_sensor) : cabinet.emplace(keys + ", " + with_sense);
    cabinet->start(1min);
    cabinet->set(Lamp::stuck).after(5s).send(cycle::Shutdown{});
    EXPECT_FALSE(cabinet->after(1s).stopped);
    EXPECT_THAT(cabinet->lcd(), ElementsAre("UV NOT YET OFF  ", "Keep door closed"));
    return *cabinet;
  }
  [[nodiscard]] bool logged_doubt() const {
    return testing::Value(cabinet->log.lines, testing::Contains(HasSubstr("has not been seen dark")));
  }

  std::optional<LitCabinet> cabinet;
};
INSTANTIATE_TEST_SUITE_P(BySensor, LightAtAStop, testing::Bool());

TEST_P(LightAtAStop, IsWaitedOut) {
  EXPECT_TRUE(stop_in_the_light("2s").set(Lamp::ok).after(500ms).stopped);
  EXPECT_THAT(cabinet->lcd(), ElementsAre("Service stopped ", "NOT FINISHED    "));
  EXPECT_FALSE(cabinet->status().fault || logged_doubt());
}

TEST_P(LightAtAStop, BecomesTheAlarm) {
  EXPECT_TRUE(stop_in_the_light("2s").after(1200ms).stopped);
  EXPECT_EQ(cabinet->status().fault, (FaultStatus{Fault::stuck, true}));
  EXPECT_THAT(cabinet->lcd()[0], HasSubstr("UV MAY BE ON"));
}

TEST_P(LightAtAStop, IsWatchedForAllOfALongAfterglow) {
  EXPECT_FALSE(stop_in_the_light("1m").after(58s).stopped);
  EXPECT_TRUE(cabinet->after(1200ms).stopped);
  EXPECT_EQ(cabinet->status().fault, (FaultStatus{Fault::stuck, true}));
}

TEST_P(LightAtAStop, IsStillWatchedAfterAStall) {
  stop_in_the_light("2s").freeze_for(1min);
  EXPECT_TRUE(cabinet->after(1s).stopped && !logged_doubt());
  EXPECT_EQ(cabinet->status().fault, (FaultStatus{Fault::stuck, true}));
}

TEST_P(LightAtAStop, StaysOnShowIfNoVerdictComes) {
  EXPECT_FALSE(stop_in_the_light("2s").hang_safety_thread().after(3s).stopped);
  EXPECT_TRUE(cabinet->after(200ms).stopped && logged_doubt());
  EXPECT_THAT(cabinet->lcd(), ElementsAre("UV NOT YET OFF  ", "Keep door closed"));
}

TEST(LampSense, AStopWaitsForTheNextReadingOfASlowSensor) {
  test::Scenario cabinet{{with_sensor}};
  cabinet.start(1min);
  cabinet.send(cycle::LightSeen{{{{cycle::Light::dark}}}, cabinet.loop.now()});
  cabinet.after(500ms).send(cycle::LightSeen{{{{cycle::Light::lit}}}, cabinet.loop.now()});
  cabinet.after(10ms).send(cycle::Shutdown{});
  EXPECT_FALSE(cabinet.after(900ms).stopped || cabinet.status().lamp);
  cabinet.send(cycle::LightSeen{{{{cycle::Light::dark}}}, cabinet.loop.now()});
  EXPECT_TRUE(cabinet.after(50ms).stopped);
}

TEST(LampSense, AProgramOfMaxOnCompletesAfterTheDoorHasOpened) {
  for (const auto& sensor : {with_sensor, std::string{"language: en"}}) {
    LitCabinet cabinet{sensor == with_sensor ? "max_on: 10m" : with_sense + ", max_on: 10m", sensor};
    cabinet.start(10min);
    for (int opening = 0; opening < 3; ++opening)
      cabinet.after(2051ms).open_door(mock::EdgeReport::lost).after(1s).close_door().send(cycle::Resume{});
    EXPECT_EQ(cabinet.after(10min).outcome(), Outcome::completed);
  }
}

TEST(LampSense, ALineThatPulsesWithTheMainsIsLight) {
  for (const Duration period : {20'000us, 16'667us, 10'000us, 8'333us}) {
    LitCabinet cabinet{with_sense};
    const auto pulse_for = [&](Duration time) {
      for (const auto until = cabinet.loop.now() + time; cabinet.loop.now() < until;) {
        cabinet.set(Lamp::stuck).after(period * 55 / 100);
        EXPECT_TRUE(cabinet.set(Lamp::dead).after(period * 45 / 100).status().lamp);
      }
    };
    cabinet.start(1s);
    pulse_for(1050ms);
    EXPECT_FALSE(cabinet.lamp());
    EXPECT_EQ(cabinet.status().cycle->proven, 1s);
    pulse_for(2500ms);
    EXPECT_EQ(cabinet.send(cycle::Ack{}), "cause_remains");
  }
}

TEST(LampSense, OnlyTheSensorEndsAnAlarmThatTheSenseLineDidNotSee) {
  test::Scenario cabinet{{"lamp: {relay: {pin: 17, active: high}, " + with_sense + "}", with_sensor}};
  const auto read_for_a_while = [&](cycle::Light light) {
    for (int reading = 0; reading < 30; ++reading)
      cabinet.after(100ms).send(cycle::LightSeen{{{{light}}}, cabinet.loop.now()});
    return cabinet.send(cycle::Ack{});
  };
  EXPECT_EQ(read_for_a_while(cycle::Light::lit), "cause_remains");
  EXPECT_EQ(read_for_a_while(cycle::Light::unknown), "cause_remains");
  EXPECT_EQ(read_for_a_while(cycle::Light::dark), "accepted");
}

TEST(LampSense, StrayLightIsNotForgottenByStartingACycle) {
  LitCabinet cabinet{with_sense};
  EXPECT_EQ(cabinet.set(Lamp::stuck).after(600ms).start(10s), "accepted");
  EXPECT_EQ(cabinet.after(1s).set_broken(Pin{22}, true).after(5s).send(cycle::Ack{}), "cause_remains");
  EXPECT_TRUE(cabinet.status().lamp);
}

TEST(SlowSensor, CompletesACycleWithinTwoReadsOfItsTimeAndCountsNoDarkness) {
  for (const Duration read_time : {256ms, 900ms}) {
    // The lamp gives 1 mW/cm² until `dies_after`, and each read gives what it began on.
    const auto run = [&](const StartRequest& request, Duration dies_after) {
      test::Scenario cabinet{{with_sensor}};
      cabinet.start(request);
      for (Duration time = -read_time; cabinet.status().under_way(); time += read_time) {
        const auto asked_at = cabinet.loop.now();
        const bool is_lit = cabinet.lamp() && time < dies_after;
        cabinet.after(read_time).send(
            cycle::LightSeen{{{{is_lit ? cycle::Light::lit : cycle::Light::dark, Irradiance{is_lit ? 1.0 : 0.0}}}},
                             asked_at,
                             read_time});
      }
      EXPECT_LE(cabinet.relay_time(), (request.dose ? 5s : 4s) + 2 * read_time) << "a dose may take 1 s of caution";
      EXPECT_EQ(cabinet.status().cycle->evidence, cycle::Evidence::light);
      return cabinet.outcome();
    };
    EXPECT_EQ(run({.duration = 4s}, 1h), Outcome::completed);
    EXPECT_EQ(run({.dose = Dose{4}}, 1h), Outcome::completed);
    EXPECT_EQ(run({.duration = 4s}, 3700ms), Outcome::fault);
  }
}

TEST(Evidence, IsLightOnlyIfLightWasSeenForAllOfTheExposure) {
  LitCabinet cabinet{"max_on: 1h", with_sensor};
  cabinet.after(1s).start(5s);
  EXPECT_EQ(cabinet.after(10s).status().cycle->evidence, cycle::Evidence::light);
  cabinet.start(5s);
  cabinet.after(2s).simulator.lamp().set_sensor(Sensor::vanished);
  EXPECT_EQ(cabinet.after(10s).outcome(), Outcome::completed);
  EXPECT_EQ(cabinet.status().cycle->evidence, cycle::Evidence::relay);
}

TEST(Evidence, WithRequireLightNoCycleStartsOrCompletesUnseen) {
  LitCabinet cabinet{"require_light: true", with_sensor};
  EXPECT_EQ(cabinet.after(1s).start(5s), "accepted");
  cabinet.after(4s).simulator.lamp().set_sensor(Sensor::vanished);
  EXPECT_EQ(cabinet.after(10s).outcome(), Outcome::fault);
  cabinet.send(cycle::Ack{});
  EXPECT_EQ(cabinet.start(5s), "no_light_detector");
  EXPECT_THAT(error_of([] { LitCabinet{"require_light: true"}; }), HasSubstr("add lamp.sense or a `sensor`"));
}

TEST(DoseCycle, ALampAt70PercentStillDeliversTheWholeDose) {
  std::vector<Duration> times;
  for (const int output : {100, 70}) {
    LitCabinet cabinet{"max_on: 1h", with_sensor};
    cabinet.set(Lamp::ok, output).start({.dose = Dose{40}});
    EXPECT_GE(cabinet.shine_for().true_dose, Dose{40});
    EXPECT_EQ(cabinet.outcome(), Outcome::completed);
    EXPECT_EQ(cabinet.status().cycle->dose_source, settings::DoseSource::measured);
    times.push_back(cabinet.relay_time());
  }
  EXPECT_GT(times[1], times[0] * 5 / 4);
}

TEST(DoseCycle, AStaleSaturatedOrVanishedSensorGivesNoDoseAndMaxOnEndsTheCycle) {
  for (const auto condition : {Sensor::hung, Sensor::saturated, Sensor::vanished}) {
    LitCabinet cabinet{"max_on: 10m", with_sensor};
    cabinet.start({.dose = Dose{40}});
    const auto dose = cabinet.after(5s).status().cycle->dose;
    condition == Sensor::hung ? void(cabinet.loop.stalled.insert("sensor"))
                              : cabinet.simulator.lamp().set_sensor(condition);
    EXPECT_EQ(cabinet.after(1min).status().warnings.at(0).code, "sensor");
    EXPECT_EQ(cabinet.after(10min).relay_time(), 10min);
    EXPECT_EQ(cabinet.outcome(), Outcome::expired);
    EXPECT_EQ(cabinet.status().cycle->dose, dose);
    EXPECT_THAT(cabinet.lcd(), ElementsAre("NOT FINISHED    ", HasSubstr("/40 mJ")));
  }
}

TEST(DoseCycle, AProgramsMaxDurationEndsItWhenTheSensorReadsLow) {
  LitCabinet cabinet{"max_on: 1h", with_sensor, "programs: {tools: {dose: 40mJ/cm2, max_duration: 1m}}"};
  cabinet.start({.program = "tools"});
  EXPECT_EQ(cabinet.after(2min).outcome(), Outcome::completed);

  const auto before = cabinet.set(Lamp::ok, 25).relay_time();
  cabinet.press_start().after(20s).open_door().after(1min).close_door().after(1s).send(cycle::Resume{});
  const auto ended = *cabinet.after(5min).status().cycle;
  EXPECT_EQ(ended.outcome, Outcome::expired);
  EXPECT_EQ(ended.reason, cycle::Reason::max_duration);
  EXPECT_EQ(cabinet.relay_time() - before, 1min);

  cabinet.start({.dose = Dose{40}});
  EXPECT_EQ(cabinet.after(10min).status().cycle->outcome, Outcome::completed) << "a one-off dose has no such limit";
}

TEST(DoseCycle, AnEstimateAllowsForWarmUpAndAgeAndSaysThatItIsOne) {
  LitCabinet cabinet{"irradiance: 1mW/cm2, warm_up: 1m, rated_life: 1000h, end_of_life_percent: 50"};
  cabinet.age = 1000h;
  cabinet.start({.dose = Dose{45}});
  EXPECT_NEAR(static_cast<double>(cabinet.after(5min).relay_time() / 1ms), 120'000, 100);
  EXPECT_EQ(cabinet.status().cycle->dose_source, settings::DoseSource::estimated);
  EXPECT_EQ(test::Scenario{}.start({.dose = Dose{45}}), "no_dose_source");
}

TEST(Quantities, AreReadInTheirUsualUnitsOrRefused) {
  for (const char* text : {"40mJ/cm2", "40 mJ/cm²", "400J/m2", "0.04 J/cm^2", "40000µJ/cm2", "40mj/cm2"})
    EXPECT_NEAR(parse_dose(text).mj_per_cm2, 40, 1e-9) << text;
  EXPECT_NEAR(parse_irradiance("12W/m2").mw_per_cm2, 1.2, 1e-9);
  for (const char* text : {"40", "40mJ", "40MJ/cm2", "4,5mJ/cm2", "0mJ/cm2", "-1mJ/cm2", "nanmJ/cm2", "40mW/cm2"}) {
    EXPECT_THAT(error_of([&] { return parse_dose(text); }), HasSubstr("write it like 40mJ/cm2")) << text;
  }
  EXPECT_EQ(format_dose_number({39.999}), "39.9");
}

TEST(IioSensor, ReadsAnAs7331AndAnAdcAndSaysWhatIsWrong) {
  const test::Scratch sysfs;
  const auto read = [&](const hal::IioConfig& config) {
    const auto reading = hal::IioSensor{config, sysfs.path()}.read();
    const auto* problem = std::get_if<hal::SensorProblem>(&reading);
    return problem != nullptr ? problem->message : std::to_string(std::get<Irradiance>(reading).mw_per_cm2);
  };
  EXPECT_THAT(read({}), HasSubstr("no IIO device named as73211"));
  std::filesystem::create_directory(sysfs.path("iio:device3"));
  const auto put = [&](const std::string& name, const std::string& value) {
    sysfs.write("iio:device3/" + name, value + "\n");
  };
  put("name", "as73211");
  put("in_intensity_duv_raw", "6000");
  put("in_intensity_duv_scale", "250.5");
  EXPECT_EQ(read({}), "1.503000");

  const hal::IioConfig adc{"as73211", {{1, 0.002, 2047}}};
  put("in_voltage1_raw", "500");
  put("in_voltage_scale", "2");
  EXPECT_EQ(read(adc), "2.000000");
  put("in_voltage1_scale", "1");
  EXPECT_EQ(read(adc), "1.000000");
  put("in_voltage1_raw", "2047");
  EXPECT_THAT(read(adc), HasSubstr("saturated"));
  put("in_voltage1_raw", "inf");
  EXPECT_THAT(read(adc), HasSubstr("does not hold a number"));

  put("name", "1-0068");  // an MCP3422 is named after its place on the bus
  put("in_voltage1_raw", "500");
  put("in_voltage1_scale", "0.001");
  EXPECT_THAT(read(adc), HasSubstr("set sensor.device to one of: 1-0068 (iio:device3)"));
  EXPECT_THAT(read({"1-0068", adc.adc}), AllOf(HasSubstr("in volts, which here makes 1mV"), HasSubstr("sensor.scale")));
  put("name", "mcp3008");
  std::filesystem::remove(sysfs.path("iio:device3/in_voltage1_scale"));
  std::filesystem::create_directory(sysfs.path("iio:device3/in_voltage1_scale"));  // so that reading it fails
  EXPECT_THAT(read({"mcp3008", adc.adc}), AllOf(HasSubstr("cannot read"), HasSubstr("sensor.scale")));
  const auto stated = test::load_settings(test::cabinet_yaml(
      {"sensor: {model: adc, device: mcp3008, channel: 1, per_mv: 0.002mW/cm2, saturation: 1023, scale: 3.2mV}"}));
  EXPECT_EQ(read(stated.sensors[0].iio), "3.200000");
}

TEST(IioSensor, TakesNeitherOfTwoDevicesWithOneNameAndListsBoth) {
  const test::Scratch sysfs;
  for (const std::string device : {"iio:device0", "iio:device1"}) {
    std::filesystem::create_directory(sysfs.path(device));
    sysfs.write(device + "/name", "ads1115\n");
    sysfs.write(device + "/in_voltage0_raw", "500\n");
    sysfs.write(device + "/in_voltage0_scale", "2\n");
  }
  const auto read = [&](const std::string& device) {
    return hal::IioSensor{{device, {{0, 0.002, 2047}}}, sysfs.path()}.read();
  };
  const auto refused = read("ads1115");
  ASSERT_TRUE(std::holds_alternative<hal::SensorProblem>(refused));
  EXPECT_THAT(std::get<hal::SensorProblem>(refused).message,
              AllOf(HasSubstr(sysfs.path("iio:device0")), HasSubstr(sysfs.path("iio:device1"))));
  EXPECT_EQ(std::get<Irradiance>(read(sysfs.path("iio:device1"))), Irradiance{2});
}

}  // namespace
}  // namespace sterild
