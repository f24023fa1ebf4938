#include <numeric>

#include "daemon/settings/load.hpp"
#include "hal/linux/iio_sensor.hpp"
#include "tests/support/lit_cabinet.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

using cycle::Outcome;
using Sensor = SimulatedLamp::SensorCondition;

const std::string three_sensors =
    "sensors: {back: {model: as7331, device: a}, shelf: {model: as7331, device: b}, top: {model: as7331, device: c}}";
constexpr std::size_t shelf = 1;

struct SeveralSensors : testing::Test {
  void set_shelf(Sensor condition, std::optional<Irradiance> level = {}) {
    cabinet.simulator.lamp().set_sensor(condition, level, {}, shelf);
  }

  test::LitCabinet cabinet{"max_on: 10m", three_sensors};
};

TEST_F(SeveralSensors, TheLowestDoseCountsWhicheverSensorHasIt) {
  for (std::size_t dimmest = 0; dimmest < 3; ++dimmest) {
    for (std::size_t place = 0; place < 3; ++place)
      cabinet.simulator.lamp().set_sensitivity(place == dimmest ? 0.5 : 1, place);
    cabinet.true_dose = {};
    cabinet.start({.dose = Dose{10}});
    EXPECT_EQ(cabinet.shine_for().outcome(), Outcome::completed);
    EXPECT_THAT(cabinet.true_dose.mj_per_cm2, AllOf(testing::Ge(20), testing::Le(22)));
  }
}

TEST_F(SeveralSensors, OneThatFailsIsNamedAndCompletesNoDose) {
  cabinet.start({.dose = Dose{10}});
  cabinet.after(2s);
  set_shelf(Sensor::vanished);
  EXPECT_EQ(cabinet.shine_for().outcome(), Outcome::expired);
  EXPECT_LT(cabinet.status().cycle->dose, Dose{2});
  EXPECT_TRUE(cabinet.status().cycle->dose_is_bound);
  EXPECT_THAT(cabinet.warnings(), StartsWith("sensor: the UV sensor \"shelf\" gives no dose: it has vanished"));
}

TEST_F(SeveralSensors, ATimedCycleOutlivesOneThatFailsButNotAsSeen) {
  cabinet.start(10s);
  cabinet.after(2s);
  set_shelf(Sensor::vanished);
  cabinet.after(2s);
  set_shelf(Sensor::ok);
  EXPECT_EQ(cabinet.shine_for().outcome(), Outcome::completed);
  EXPECT_EQ(cabinet.status().cycle->evidence, cycle::Evidence::relay);
}

TEST_F(SeveralSensors, WithRequireLightACycleNeedsThemAll) {
  test::LitCabinet strict{"require_light: true", three_sensors};
  strict.after(1s).start(10s);
  strict.after(2s).simulator.lamp().set_sensor(Sensor::vanished, {}, {}, shelf);
  EXPECT_EQ(strict.shine_for().outcome(), Outcome::fault);
  strict.after(1s).send(cycle::Ack{});
  EXPECT_EQ(strict.start(10s), "no_light_detector");
}

TEST_F(SeveralSensors, OneThatSeesNoLightIsNotOutvotedEvenIfItThenFails) {
  set_shelf(Sensor::blind);
  cabinet.start(3s);
  cabinet.after(1s);
  set_shelf(Sensor::vanished);
  EXPECT_EQ(cabinet.shine_for().outcome(), Outcome::fault);
  EXPECT_EQ(cabinet.status().cycle->exposed, 0s);
}

TEST_F(SeveralSensors, OneThatFreezesCompletesNothingEvenIfItThenFails) {
  cabinet.start(5s);
  cabinet.after(2s);
  set_shelf(Sensor::frozen);
  cabinet.after(3500ms);
  set_shelf(Sensor::vanished);
  EXPECT_EQ(cabinet.after(1min).outcome(), Outcome::fault);
  EXPECT_EQ(cabinet.status().fault.value().fault, cycle::Fault::stuck);
}

TEST_F(SeveralSensors, OneThatRaisesAFaultAloneIsNamed) {
  for (const auto lie : {Sensor::blind, Sensor::frozen}) {
    cabinet.after(1s).start(5s);
    cabinet.after(2s);
    set_shelf(lie);
    EXPECT_EQ(cabinet.after(1min).warnings(),
              "sensor: the UV sensor \"shelf\" did not follow the lamp, though another did; check it\n");
    set_shelf(Sensor::ok);
    cabinet.after(2s).send(cycle::Ack{});
  }
  cabinet.set(SimulatedLamp::Condition::dead).start(5s);
  EXPECT_EQ(cabinet.after(1min).outcome(), Outcome::fault);
  EXPECT_EQ(cabinet.warnings(), "");
}

TEST_F(SeveralSensors, EachMustBeSeenDarkBeforeADoseAndAfterIt) {
  cabinet.start({.dose = Dose{5}});
  while (cabinet.status().cycle->dose < Dose{4.9}) cabinet.after(10ms);
  cabinet.loop.stalled = {"sensor 2"};
  EXPECT_EQ(cabinet.after(1min).status().cycle->reason, cycle::Reason::detector);
  EXPECT_EQ(cabinet.start({.dose = Dose{5}}), "accepted");
  EXPECT_EQ(cabinet.after(1min).status().cycle->lightings, 0U);
}

TEST_F(SeveralSensors, EachMustBeSeenDarkForATimedCycleToCountAsSeen) {
  cabinet.start(5s);
  while (cabinet.status().cycle->exposed < 4998ms) cabinet.after(1ms);
  ASSERT_TRUE(cabinet.lamp());
  set_shelf(Sensor::vanished);
  EXPECT_EQ(cabinet.after(1min).outcome(), Outcome::completed);
  EXPECT_EQ(cabinet.status().cycle->evidence, cycle::Evidence::relay);
}

TEST_F(SeveralSensors, ADoseIsNotBegunWithOneThatHasFailedSinceItWasLastSeenDark) {
  cabinet.after(2s);
  set_shelf(Sensor::vanished);
  cabinet.after(3s).start({.dose = Dose{5}});
  EXPECT_EQ(cabinet.after(1s).status().cycle->reason, cycle::Reason::detector);
  EXPECT_EQ(cabinet.simulator.relay().starts, 0U);
}

TEST_F(SeveralSensors, EachHasAZeroOfItsOwn) {
  test::LitCabinet offset{
      "max_on: 10m", "sensors: {a: {model: as7331, device: a}, b: {model: as7331, device: b, dark_below: 0.3mW/cm2}}"};
  offset.simulator.lamp().set_sensitivity(0.5, 1);
  offset.simulator.lamp().set_sensor(Sensor::offset, Irradiance{0.25}, {}, 1);
  offset.after(2s).start({.dose = Dose{10}});
  EXPECT_EQ(offset.shine_for().outcome(), Outcome::completed);
  EXPECT_GE(offset.true_dose, Dose{20});
}

TEST_F(SeveralSensors, OneThatHangsHoldsUpNoOther) {
  cabinet.loop.stalled = {"sensor 2"};
  cabinet.after(3s).simulator.lamp().set(SimulatedLamp::Condition::stuck);
  EXPECT_EQ(cabinet.after(10s).status().fault.value().fault, cycle::Fault::stuck);
  EXPECT_THAT(cabinet.warnings(), HasSubstr("\"shelf\" gives no dose: it does not answer"));
}

TEST(SensorSettings, EachMistakeNamesItsCause) {
  const std::string lamp = "lamp: {relay: {pin: 17, active: high}, wavelength: ";
  const auto errors_of = [](const std::vector<std::string>& changes) {
    return settings::load_text(test::cabinet_yaml(changes), "s.yaml").errors;
  };
  for (const auto& [changes, error] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{lamp + "222nm}", three_sensors}, "the UV sensor \"back\" is blind at 222nm"},
           {{lamp + "254}"}, "needs a unit"},
           {{lamp + "550nm}"}, "is not ultraviolet"},
           {{test::with_sensor, three_sensors}, "can't go with `sensor`"},
           {{"sensors: {a: &s {model: as7331, integration: 8ms}, b: *s, c: *s, d: *s, e: *s}"}, "e: is one too many"},
           {{"sensors: {a: {model: as7331, integration: 256ms}, b: {model: as7331}}"}, "would keep the I2C bus"},
           {{"sensor: {model: as7331, gain: 3}"}, "must be 1, 2, 4, 8"},
           {{"sensor: {model: as7331, integration: 50ms}"}, "must be 1ms, 2ms"},
           {{"programs: {a: {duration: 1m, min_dose: 4mJ/cm2}}"}, "min_dose: needs a way to know the dose"},
           {{"checks: {dose: 30d}"}, "checks.dose: needs a way to know the dose"},
           {{"checks: {selftest: 90}"}, "needs a unit"}})
    EXPECT_THAT(errors_of(changes), Contains(HasSubstr(error))) << changes[0];
  EXPECT_THAT(errors_of({lamp + "275nm}", three_sensors}), IsEmpty());
}

TEST(As7331, GetsItsGainAndIntegrationAgainWhenItReturns) {
  const test::Scratch sysfs;
  const auto settings =
      test::load_settings(test::cabinet_yaml({"sensor: {model: as7331, gain: 8, integration: 32ms}"}));
  hal::IioSensor sensor{settings.sensors[0].iio, sysfs.path()};
  for (const std::string device : {"iio:device0/", "iio:device1/"}) {
    std::filesystem::create_directory(sysfs.path(device));
    for (const auto& [name, value] : {std::pair{"name", "as73211"},
                                      {"in_intensity_duv_raw", "6000"},
                                      {"in_intensity_duv_scale", "250"},
                                      {"in_intensity_hardwaregain", "2"},
                                      {"in_intensity_integration_time", "0.064000"}})
      sysfs.write(device + name, value);
    EXPECT_TRUE(std::holds_alternative<Irradiance>(sensor.read()));
    EXPECT_EQ(test::read_file(sysfs.path(device + "in_intensity_hardwaregain")), "8\n");
    EXPECT_EQ(test::read_file(sysfs.path(device + "in_intensity_integration_time")), "0.032\n");
    std::filesystem::remove(sysfs.path(device + "in_intensity_hardwaregain"));
    EXPECT_THAT(std::get<hal::SensorProblem>(sensor.read()).message, HasSubstr("in_intensity_hardwaregain"));
    std::filesystem::remove_all(sysfs.path(device));
    EXPECT_TRUE(std::holds_alternative<hal::SensorProblem>(sensor.read()));
  }
}

// It takes `read_time` of the loop's clock, and sees a lamp that ripples with the mains.
struct MainsSensor final : hal::LightSensor {
  MainsSensor(test::Scenario& scenario, Duration time, double hertz)
      : cabinet{scenario}, read_time{time}, mains{hertz} {}

  Reading read() override {
    const double phase = 2 * M_PI * 2 * mains * in_seconds(cabinet.loop.now().time_since_epoch());
    cabinet.freeze_for(read_time);
    if (!cabinet.lamp()) return Irradiance{};
    readings.push_back(1 + 0.5 * std::sin(phase));
    return Irradiance{readings.back()};
  }

  test::Scenario& cabinet;
  Duration read_time;
  double mains;
  std::vector<double> readings;
};

// Also gives the time for which the lamp was on.
std::pair<std::vector<double>, Duration> readings_in_a_cycle(Duration read_time, double mains) {
  test::Scenario cabinet{{test::with_sensor}};
  auto sensor = std::make_shared<MainsSensor>(cabinet, read_time, mains);
  const LightMeter meter{cabinet.settings, [&](std::size_t /*place*/) { return sensor; }, [] { return 0s; },
                         cabinet.loop, cabinet.cabinet()};
  cabinet.after(2s).start(1min);
  EXPECT_EQ(cabinet.after(2min).outcome(), Outcome::completed);
  return {sensor->readings, cabinet.relay_time()};
}

TEST(As7331, LeavesItsBusFreeForHalfOfTheTime) {
  for (const Duration read_time : {34ms, 66ms, 130ms}) {
    const auto [readings, time] = readings_in_a_cycle(read_time, 50);
    EXPECT_LE(read_time * readings.size(), time / 2 + read_time);
  }
}

TEST(As7331, IsReadAtEveryPhaseOfTheMains) {
  for (const double mains : {50.0, 60.0}) {
    for (const Duration read_time : {1ms, 66ms}) {
      const auto readings = readings_in_a_cycle(read_time, mains).first;
      EXPECT_NEAR(std::accumulate(readings.begin() + 1, readings.begin() + 101, 0.0) / 100, 1, 0.01) << mains;
    }
  }
}

}  // namespace
}  // namespace sterild
