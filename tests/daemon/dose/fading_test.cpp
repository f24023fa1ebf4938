#include "daemon/dose/fading.hpp"

#include "daemon/api/public_status.hpp"
#include "daemon/settings/load.hpp"
#include "tests/support/dose_lab.hpp"
#include "tests/support/lit_cabinet.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

using test::DoseLab;
using test::with_sensor;
using Lamp = SimulatedLamp::Condition;
using testing::DoubleNear;

std::string warnings_at(DoseLab& lab, int output_percent, Duration time = 2min) {
  lab.lamp().set(Lamp::ok, output_percent);
  lab.run({.duration = time});
  return lab->warnings();
}

TEST(Fading, AWarmLampUnder70PercentOfNewWarnsUntilItIsReplaced) {
  DoseLab lab;
  EXPECT_EQ(warnings_at(lab, 100), "");
  EXPECT_EQ(warnings_at(lab, 100, 3s), "") << "a cold lamp is not a faded one";
  EXPECT_EQ(warnings_at(lab, 71), "");
  EXPECT_THAT(warnings_at(lab, 69), StartsWith("lamp_faded: the warm lamp gives 68 % of what it gave when new"));
  EXPECT_THAT(lab.boot().warnings(), StartsWith("lamp_faded"));
  lab->keeper.replace_lamp(0s);
  EXPECT_EQ(lab->warnings(), "");
}

TEST(Fading, NothingIsLearntFromACycleThatAPowerCutBringsBack) {
  DoseLab lab;
  lab->start(1min);
  lab->after(5s).send(cycle::Stop{});
  const auto learnt = (lab->after(1s), lab->keeper.usage().lamp_record);
  lab->start(10s);
  lab->after(1s);
  EXPECT_EQ(lab.boot().keeper.usage().lamp_record, learnt);
}

TEST(Fading, ANewLampIsComparedWithTheOneThatWasCommissioned) {
  DoseLab lab;
  lab.commission({{"at", {lab.measure("back", 0.4, 2min)}}});
  lab->keeper.replace_lamp(0s);
  EXPECT_THAT(warnings_at(lab, 50), HasSubstr("of what it gave when commissioned"));
}

TEST(Fading, AProgramThatWillSoonNotFitItsTimeWarnsWhileItStillCompletes) {
  DoseLab lab{{with_sensor, "programs: {tools: {dose: 200mJ/cm2, max_duration: 135s}}"}};
  EXPECT_EQ(lab.run({})["outcome"], "completed");
  EXPECT_EQ(lab->warnings(), "");
  lab.lamp().set(Lamp::ok, 75);
  EXPECT_EQ(lab.run({})["outcome"], "completed");
  EXPECT_THAT(lab->warnings(), StartsWith("program_barely_fits: the program \"tools\" now needs 2m"));
}

TEST(Fading, ADoseThatTheStatedIrradianceCannotReachLoadsWithAWarning) {
  const auto warnings_for = [](const std::string& dose) {
    const auto loaded = settings::load_text(
        test::cabinet_yaml({"lamp: {relay: {pin: 17, active: high}, max_on: 100s, irradiance: 1mW/cm2, warm_up: 20s}",
                            "programs: {tools: {dose: " + dose + "}}"}),
        "s.yaml");
    EXPECT_THAT(loaded.errors, IsEmpty());
    return loaded.warnings;
  };
  EXPECT_THAT(warnings_for("89mJ/cm2"), IsEmpty());
  EXPECT_THAT(warnings_for("91mJ/cm2"),
              ElementsAre(HasSubstr("is more than lamp.irradiance gives within lamp.max_on")));
}

TEST(Plan, ForetellsTheCycleAndPrintsAProgramThatLoadsAndCompletes) {
  DoseLab lab;
  EXPECT_THAT(lab.call("dose.plan", {{"dose", "100mJ/cm2"}}).get<std::string>(), HasSubstr("run a cycle first"));
  lab.commission({{"at", {lab.measure("back", 0.4, 2min)}}});
  auto plan = lab.call("dose.plan", {{"dose", "100mJ/cm2"}});
  EXPECT_EQ(plan["commissioned"], true);

  const auto took_ms = [&](int output_percent) {
    lab.lamp().set(Lamp::ok, output_percent);
    auto record = lab.run({});
    EXPECT_EQ(record["outcome"], "completed");
    return record["exposed_ms"].get<double>();
  };
  lab.changes.push_back(plan["yaml"]);
  lab.boot();
  EXPECT_THAT(plan["now_ms"].get<double>() / took_ms(100), DoubleNear(1, 0.03));
  EXPECT_THAT(plan["end_of_life_ms"].get<double>() / took_ms(settings::Lamp{}.end_of_life_percent),
              DoubleNear(1, 0.03));
}

// The light of a Lambertian tube, added up piece by piece.
TEST(Plan, OfATubeAgreesWithASumOverItsLength) {
  for (const dose::Tube tube : {dose::Tube{1200, 15, 8}, {1200, 15, 1}, {30'000, 90, 200}}) {
    constexpr int pieces = 10'000;
    double sum = 0;
    for (int piece = 0; piece < pieces; ++piece) {
      const double range = std::hypot(((piece + 0.5) / pieces - 0.5) * tube.length_cm, tube.distance_cm);
      sum += tube.uvc_milliwatts / pieces / (M_PI * M_PI) * std::pow(tube.distance_cm / range / range, 2);
    }
    EXPECT_THAT(dose::plan(Dose{40}, tube).irradiance.mw_per_cm2 / sum, DoubleNear(1, 1e-6));
  }
}

struct MinDose : testing::Test {
  Json run_at(int output_percent) {
    lab.lamp().set(Lamp::ok, output_percent);
    return lab.run({});
  }

  DoseLab lab{{with_sensor, "programs: {brush: {duration: 30s, min_dose: 20mJ/cm2, max_duration: 2m}}"}};
};

TEST_F(MinDose, ABrightLampStillGetsTheWholeTime) {
  auto record = run_at(100);
  EXPECT_EQ(record["outcome"], "completed");
  EXPECT_EQ(record["set_ms"], 30'000);
  EXPECT_EQ(record["set_dose_mj_cm2"], 20);
  EXPECT_EQ(lab->relay_time(), 30s);
}

TEST_F(MinDose, AFadedLampRunsOnUntilTheDoseIsReached) {
  EXPECT_EQ(run_at(20)["outcome"], "completed");
  EXPECT_GT(lab->relay_time(), 50s);
  EXPECT_EQ(as_json(public_status(lab->status()))["figures"]["exposed_s"], lab->relay_time() / 1s);
  EXPECT_GE(lab.lamp().metered().dose * DoseLab::sensitivity, Dose{20});
}

TEST_F(MinDose, ALampThatCannotGiveTheDoseLeavesTheLoadUnfinishedAndOwedBoth) {
  EXPECT_EQ(run_at(5)["reason"], "max_duration");
  EXPECT_EQ(lab.run({.duration = 40s})["outcome"], "completed");
  EXPECT_TRUE(lab.boot().status().shows_unfinished());
  lab->keeper.replace_lamp(0s);
  EXPECT_EQ(lab.run({.dose = Dose{20}})["outcome"], "completed");
  EXPECT_THAT(lab->lcd()[0], HasSubstr("NOT FINISHED"));
  EXPECT_EQ(lab.run({.again = true})["exposed_ms"], 30'000);
  EXPECT_EQ(lab->status().phase, cycle::Phase::done);
}

TEST_F(MinDose, AnotherTimeForTheProgramKeepsItsDose) {
  lab.lamp().set(Lamp::ok, 5);
  EXPECT_EQ(lab.run({.program = "brush", .duration = 40s})["outcome"], "expired");
}

}  // namespace
}  // namespace sterild
