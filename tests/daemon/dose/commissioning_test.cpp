#include "daemon/records/queries.hpp"
#include "tests/support/dose_lab.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

using test::DoseLab;
using Sensor = SimulatedLamp::SensorCondition;
using testing::DoubleNear;

const std::string with_estimate = "lamp: {relay: {pin: 17, active: high}, min_off: 0s, irradiance: 2mW/cm2}";

// An answer that is no refusal is an object, which matches no text.
std::string refusal_in(const Json& answer) { return answer.is_string() ? answer.get<std::string>() : "accepted"; }

struct Commissioning : testing::Test {
  // What the place called `back` gets from a completed cycle of that dose.
  double dose_at_the_back(double wanted) {
    EXPECT_EQ(lab.run({.dose = Dose{wanted}})["outcome"], "completed");
    return lab.lamp().metered().dose.mj_per_cm2 * DoseLab::back_share;
  }
  std::string standing() { return lab.call("dose")["standing"]; }
  std::string refusal_of(const std::string& reading) {
    return refusal_in(lab.commission({{"at", Json::array({reading})}}));
  }
  void lose_safety_state() {
    lab.power_off();
    lab.scratch.write("records.db.safety", "damaged");
    lab.boot().send(cycle::Ack{});
  }
  void copy(const std::string& from, const std::string& to) {
    lab.power_off();
    std::filesystem::copy_file(lab.scratch.path(from), lab.scratch.path(to),
                               std::filesystem::copy_options::overwrite_existing);
    lab.boot();
  }

  DoseLab lab;
};

TEST_F(Commissioning, WithNoneACycleCountsWhatTheSensorDoes) {
  const auto record = lab.run({.dose = Dose{20}});
  EXPECT_EQ(record["commissioning"], nullptr);
  EXPECT_EQ(record["sensor_dose_mj_cm2"], record["dose_mj_cm2"]);
  EXPECT_EQ(standing(), "none");
  EXPECT_EQ(lab->warnings(), "");
  EXPECT_LT(dose_at_the_back(20), 7);
}

TEST_F(Commissioning, TheFactorIsTheLowestRatioLessTheUncertainty) {
  const Json readings{lab.measure("front", 0.9), lab.measure("back", 0.4), lab.measure("shelf", 0.6)};
  auto made = lab.commission({{"at", readings}, {"instrument", "UVC-1, no. 7"}})["commissioning"];
  auto worst = made["places"][0];
  EXPECT_EQ(worst["place"], "back");
  const double ratio = worst["reference_dose_mj_cm2"].get<double>() / worst["sensor_dose_mj_cm2"].get<double>();
  EXPECT_THAT(made["factor"].get<double>(), DoubleNear(ratio * 0.9, 1e-4));
  EXPECT_EQ(made["uncertainty_percent"], 10);
  EXPECT_EQ(made["id"], lab->events()[0]["id"]);
  EXPECT_THAT(lab->events()[0]["detail"].get<std::string>(), AllOf(HasSubstr("\"shelf\""), HasSubstr("UVC-1, no. 7")));

  auto record = lab.run({.dose = Dose{20}});
  EXPECT_EQ(record["commissioning"], made["id"]);
  EXPECT_THAT(record["sensor_dose_mj_cm2"].get<double>() * made["factor"].get<double>(), DoubleNear(20, 0.1));
}

// Caution leaves more of a short cycle uncounted, so a short reference overstates the ratio of a long cycle.
TEST_F(Commissioning, WithNoUncertaintyEveryLengthOfCycleStillGivesTheWorstPlaceItsDose) {
  for (const auto& settings : {lab.changes, {with_estimate}}) {
    for (const bool as_irradiance : {false, true}) {
      for (const Duration time : {10s, 120s}) {
        lab.changes = settings;
        lab.boot();
        const Json at = Json::array({lab.measure("back", DoseLab::back_share, time, as_irradiance)});
        ASSERT_EQ(refusal_in(lab.commission({{"at", at}, {"uncertainty", "0%"}, {"yes", true}})), "accepted");
        for (const double wanted : {1, 10, 150})
          EXPECT_GE(dose_at_the_back(wanted), wanted) << settings[0] << at << time / 1s;
      }
    }
  }
}

TEST_F(Commissioning, CostsLittleMoreThanItsUncertainty) {
  lab.commission({{"at", Json::array({lab.measure("back", DoseLab::back_share, 2min)})}});
  EXPECT_THAT(dose_at_the_back(100), AllOf(testing::Ge(100 / 0.9), testing::Le(100 / 0.9 * 1.02)));
}

TEST_F(Commissioning, FiguresThatMakeNoSenseNameTheirCauseAndChangeNothing) {
  const auto good = lab.measure();
  for (const auto& [params, cause] :
       std::vector<std::pair<Json, std::string>>{{{{"at", {"1:back=40"}}}, "needs a unit"},
                                                 {{{"at", {"1:back=0mJ/cm2"}}}, "0mJ/cm2"},
                                                 {{{"at", {"1:back=-4mJ/cm2"}}}, "-4mJ/cm2"},
                                                 {{{"at", {"back=4mJ/cm2"}}}, "is not CYCLE:PLACE=DOSE"},
                                                 {{{"at", {"1:=4mJ/cm2"}}}, "a place's name"},
                                                 {{{"at", {"1:a\nb=4mJ/cm2"}}}, "a place's name"},
                                                 {{{"at", {"7:back=4mJ/cm2"}}}, "no_such_cycle: no cycle 7"},
                                                 {{{"at", Json::array({good, "1: BACK =4mJ/cm2"})}}, "named twice"},
                                                 {{{"at", Json::array()}}, "must have 1 to"},
                                                 {{{"at", {good}}, {"uncertainty", "10"}}, "uncertainty"},
                                                 {{{"at", {good}}, {"uncertainty", "100%"}}, "uncertainty"},
                                                 {{{"at", {good}}, {"valid_for", "0d"}}, "valid_for"},
                                                 {{{"at", {good}}, {"instrument", "a\nb"}}, "instrument"}})
    EXPECT_THAT(refusal_in(lab.commission(params)), HasSubstr(cause)) << params;
  EXPECT_EQ(standing(), "none");
  EXPECT_THAT(to_line(lab->events()), Not(HasSubstr("commissioning")));
}

TEST_F(Commissioning, ACycleUnderTenSecondsIsNoReference) {
  EXPECT_THAT(refusal_of(lab.measure("back", 0.4, 9999ms)), HasSubstr("a reference must last 10s"));
  EXPECT_EQ(refusal_of(lab.measure("back", 0.4, 10s)), "accepted");
}

TEST_F(Commissioning, ACycleWhoseDoseIsABoundIsNoReference) {
  lab->start(20s);
  lab->after(5s).simulator.lamp().set_sensor(Sensor::saturated);
  lab->after(5s).simulator.lamp().set_sensor(Sensor::ok);
  lab->after(1min);
  EXPECT_THAT(refusal_of("1:back=9mJ/cm2"), HasSubstr("bad_reference: cycle 1 can't be a reference: its dose is only"));
}

TEST_F(Commissioning, ShortStallsInAReferenceRaiseNoDoseAndALongOneSpoilsIt) {
  const auto reading_after = [&](Duration stall) {
    lab.lamp().zero_meter();
    lab->start(10s);
    for (int count = 0; count < 5; ++count) lab->after(1s).freeze_for(stall);
    const int cycle = (lab->after(1min), lab->cycles()[0]["id"]);
    return fmt::format("{}:back={}mJ/cm2", cycle, lab.lamp().metered().dose.mj_per_cm2 * DoseLab::back_share);
  };
  EXPECT_THAT(refusal_of(reading_after(1100ms)), HasSubstr("its dose is only a lower limit"));
  EXPECT_EQ(lab.commission({{"at", {reading_after(700ms)}}, {"uncertainty", "0%"}})["standing"], "valid");
  EXPECT_GE(dose_at_the_back(50), 50);
}

TEST_F(Commissioning, ACycleOfAnotherLampOrOfOtherSettingsIsNoReference) {
  const auto of_old_lamp = lab.measure();
  lab->keeper.replace_lamp(0s);
  EXPECT_THAT(refusal_of(of_old_lamp), HasSubstr("has changed since"));
  const auto of_old_gain = lab.measure();
  lab.changes = {"sensor: {model: as7331, gain: 4}"};
  lab.boot();
  EXPECT_THAT(refusal_of(of_old_gain), HasSubstr("has changed since"));
}

TEST_F(Commissioning, IsRefusedWhileACycleIsUnderWay) {
  const auto reading = lab.measure();
  lab->start(20s);
  EXPECT_THAT(refusal_of(reading), StartsWith("busy"));
}

TEST_F(Commissioning, ThatShortensCyclesByOverATenthShowsBothTimesAndNeedsAYes) {
  lab.changes.emplace_back("programs: {tools: {dose: 40mJ/cm2}}");
  lab.boot().keeper.review();
  const double factor = lab.commission()["commissioning"]["factor"];
  EXPECT_THAT(refusal_of(lab.measure("back", 0.4 / 0.89)),
              testing::ContainsRegex("would_shorten: .* by up to 1[12] %: \"tools\" from about 1m.* to 1m.*--yes"));
  EXPECT_THAT(refusal_in(lab.call("dose.withdraw")), StartsWith("would_shorten"));
  EXPECT_EQ(lab.call("dose")["commissioning"]["factor"], factor);
  EXPECT_EQ(refusal_of(lab.measure("back", 0.4 / 0.91)), "accepted");
  EXPECT_EQ(lab.commission({{"at", {lab.measure("back", 1)}}, {"yes", true}})["standing"], "valid");
  EXPECT_EQ(lab.call("dose.withdraw", {{"yes", true}})["standing"], "none");
  EXPECT_EQ(lab.boot().warnings(), "");
  EXPECT_EQ(standing(), "none");
}

TEST_F(Commissioning, AFirstOneThatShortensCyclesNeedsAYesToo) {
  lab.set_sensitivity(0.25);
  EXPECT_THAT(refusal_of(lab.measure()), StartsWith("would_shorten"));
}

TEST_F(Commissioning, SurvivesAPowerCutAndRecordsThatAreRestoredFromBeforeIt) {
  copy("records.db", "older.db");
  const auto made = lab.commission()["commissioning"];
  lab.boot();
  EXPECT_EQ(lab.call("dose")["commissioning"], made);
  copy("older.db", "records.db");
  EXPECT_EQ(lab.call("dose")["commissioning"], made);
  EXPECT_GE(dose_at_the_back(10), 10);
}

TEST_F(Commissioning, ThatIsLostBarsDosesUntilItIsRestored) {
  lab.commission();
  lose_safety_state();
  for (int boot = 0; boot < 2; ++boot, lab.boot()) {
    EXPECT_EQ(standing(), "lost");
    EXPECT_EQ(lab->start({.dose = Dose{10}}), "no_dose_source");
    EXPECT_THAT(lab->warnings(), HasSubstr("commissioning_lost: "));
  }
  EXPECT_EQ(lab.run({.duration = 2s})["outcome"], "completed");
  EXPECT_EQ(lab.call("dose.restore")["standing"], "valid");
  EXPECT_THAT(lab->warnings(), HasSubstr("dose_check_due: "));
  EXPECT_GE(dose_at_the_back(10), 10);
}

TEST_F(Commissioning, ThatIsLostWithItsRecordsBarsDosesUntilItIsWithdrawn) {
  lab.commission();
  lab.power_off();
  std::filesystem::remove(lab.records);
  lose_safety_state();
  EXPECT_EQ(lab->start({.dose = Dose{10}}), "no_dose_source");
  EXPECT_THAT(refusal_in(lab.call("dose.restore")), HasSubstr("the records have no commissioning"));
  EXPECT_THAT(refusal_in(lab.call("dose.withdraw")), HasSubstr("the factor that was lost is not known"));
  lab.call("dose.withdraw", {{"yes", true}});
  EXPECT_EQ(lab->start({.dose = Dose{10}}), "accepted");
}

TEST_F(Commissioning, IsLostIfTheSafetyStateIsPutBackFromBeforeIt) {
  copy("records.db.safety", "older.json");
  lab.commission();
  copy("older.json", "records.db.safety");
  EXPECT_EQ(standing(), "lost");
  lab.call("dose.restore");
  EXPECT_EQ(standing(), "valid");
}

TEST_F(Commissioning, IsKnownToBeLostEvenIfTheRecordsAreOlderOrGone) {
  copy("records.db", "older.db");
  lab.commission();
  lab.power_off();
  std::filesystem::remove(lab.records + ".safety");
  copy("older.db", "records.db");
  EXPECT_EQ(standing(), "lost");
  lab.power_off();
  for (const auto* suffix : {"", ".safety"}) std::filesystem::remove(lab.records + suffix);
  EXPECT_EQ(lab.boot().start({.dose = Dose{10}}), "no_dose_source");
}

TEST_F(Commissioning, ThatNeverWasIsNotLostWithTheSafetyState) {
  lose_safety_state();
  EXPECT_EQ(lab->start({.dose = Dose{10}}), "accepted");
}

TEST_F(Commissioning, IsVoidWhileASensorsSettingsDiffer) {
  lab.commission();
  for (const auto* changed :
       {"sensor: {model: as7331, gain: 4}", "sensor: {model: as7331, integration: 32ms}",
        "sensor: {model: as7331, device: other}", "sensor: {model: as7331, dark_below: 0.1mW/cm2}",
        "sensors: {a: {model: as7331}, b: {model: as7331, device: b}}", with_estimate.c_str()}) {
    lab.changes = {changed};
    EXPECT_THAT(lab.boot().warnings(), StartsWith("commissioning_void: ")) << changed;
    EXPECT_EQ(lab->start({.dose = Dose{10}}), "no_dose_source") << changed;
  }
  lab.changes = {"sensors: {renamed: {model: as7331}}"};
  lab.boot();
  EXPECT_EQ(standing(), "valid");
}

TEST_F(Commissioning, ADoseCountedWithNoFactorMakesUpForNothingThatALoadIsOwed) {
  lab.commission();
  lab->start({.dose = Dose{10}});
  lab->after(2s).send(cycle::Stop{});
  lab->after(1s);
  lab.changes = {"sensor: {model: as7331, gain: 4}"};
  lab.boot();
  EXPECT_GT(lab.run({.duration = 12s})["dose_mj_cm2"], 10);
  EXPECT_TRUE(lab->status().shows_unfinished());
}

struct Checks : Commissioning {
  // The cabinet counts `excess` times what the meter sees.
  Json check(double excess) {
    return lab.call("dose.check", {{"at", lab.measure("back", DoseLab::back_share * 0.9 / excess)}})["last_check"];
  }
  void boot_with(const std::string& checks) {
    lab.changes = {"sensor: {model: as7331}", "checks: {" + checks + "}"};
    lab.boot();
  }
  std::string warnings_after(Duration time) { return lab->freeze_for(time).after(10s).warnings(); }
};

TEST_F(Checks, NeedACommissioningAndOneOfItsPlaces) {
  EXPECT_THAT(refusal_in(lab.call("dose.check", {{"at", lab.measure()}})), StartsWith("not_commissioned"));
  lab.commission();
  EXPECT_THAT(refusal_in(lab.call("dose.check", {{"at", lab.measure("bakc")}})), HasSubstr("did you mean \"back\""));
}

TEST_F(Checks, FailIfTheCabinetCountsOverAFifthTooMuch) {
  lab.commission();
  EXPECT_EQ(check(1.19)["passed"], true);
  EXPECT_EQ(lab->warnings(), "");
  lab.run({.dose = Dose{5}});
  EXPECT_EQ(check(1.21)["passed"], false);
  EXPECT_THAT(lab->warnings(), AllOf(StartsWith("dose_check_failed: "), HasSubstr("so cycles 3 to 4, and any since")));
  EXPECT_EQ(lab->events()[0]["kind"], "dose_check");
}

TEST_F(Checks, OfAnEstimateMustBeLikeItsCommissioning) {
  lab.changes = {with_estimate};
  lab.boot();
  lab.commission({{"yes", true}});
  for (const auto& unlike : {lab.measure("back", 0.4, 26s), lab.measure("back", 0.4, 20s, true)})
    EXPECT_THAT(refusal_in(lab.call("dose.check", {{"at", unlike}})),
                HasSubstr("meter's dose, in a cycle of about 20s"));
  EXPECT_EQ(lab.call("dose.check", {{"at", lab.measure("back", 0.4, 10s)}})["last_check"]["passed"], true);
  EXPECT_EQ(lab.call("dose.check", {{"at", lab.measure("back", 0.2, 10s)}})["last_check"]["passed"], false);
  EXPECT_EQ(check(1.21)["passed"], false);
}

TEST_F(Checks, ThatHaveFailedWarnUntilTheCabinetIsCommissionedAgain) {
  lab.commission();
  copy("records.db.safety", "older.json");
  check(2);
  EXPECT_EQ(check(1)["passed"], true);
  lab->keeper.replace_lamp(0s);
  EXPECT_THAT(lab.boot().warnings(), StartsWith("dose_check_failed: "));
  copy("older.json", "records.db.safety");
  EXPECT_THAT(lab->warnings(), StartsWith("dose_check_failed: "));
  lab.commission();
  EXPECT_EQ(lab->warnings(), "");
}

TEST_F(Checks, AreNotAnsweredByTheOldReadings) {
  const auto reading = lab.measure();
  EXPECT_EQ(refusal_of(reading), "accepted");
  lose_safety_state();
  lab.call("dose.restore");
  lab.call("dose.check", {{"at", reading}});
  EXPECT_THAT(lab->warnings(), HasSubstr("dose_check_due: "));
  check(2);
  EXPECT_THAT(refusal_of(reading), HasSubstr("the dose check in cycle 2 has failed since"));
  EXPECT_THAT(refusal_in(lab.call("dose.check", {{"at", reading}})), HasSubstr("cycle 2 has failed since"));
}

TEST_F(Checks, ThatHaveFailedBarTheOldReadingsAfterAWithdrawalANewCommissioningAndALoss) {
  const Json old{{"at", {lab.measure()}}, {"yes", true}};
  const auto expect_barred = [&] { EXPECT_THAT(refusal_in(lab.commission(old)), HasSubstr("2 has failed since")); };
  lab.commission(old);
  check(2);
  lab.call("dose.withdraw", {{"yes", true}});
  expect_barred();
  EXPECT_THAT(refusal_in(lab.call("dose.withdraw")), StartsWith("not_commissioned"));
  EXPECT_EQ(lab.boot().warnings(), "");
  expect_barred();
  EXPECT_EQ(lab.commission()["standing"], "valid");
  expect_barred();
  lose_safety_state();
  EXPECT_EQ(lab->keeper.ledger().refutation.value().cycle, 2);
}

TEST_F(Checks, ThatFailCastDoubtOnTheCyclesSinceTheLastGoodOneUntilTheNextCommissioning) {
  const auto run = [&] { return lab.run({.dose = Dose{2}})["id"].get<std::int64_t>(); };
  const auto uncommissioned = run();
  lab.commission();
  const auto replaced = run();
  lab.commission();
  const auto vouched_for = run();
  check(1);
  const auto before = run();
  check(2);
  check(1);
  const auto after = run();
  lab.commission();
  const auto anew = run();

  lab.power_off();
  records::Database database{lab.records, records::Database::Access::read_despite_locks};
  std::vector<std::int64_t> doubted;
  for (const auto id : {uncommissioned, replaced, vouched_for, before, after, anew}) {
    if (records::cycle_detail(database, id, false).value().doubted_by) doubted.push_back(id);
  }
  EXPECT_THAT(doubted, testing::ElementsAre(before, after));
}

TEST_F(Checks, FallDueWithANewLamp) {
  lab.commission();
  lab->keeper.replace_lamp(0s);
  EXPECT_THAT(lab->warnings(), StartsWith("dose_check_due: "));
  EXPECT_THAT(lab->open_door().after(1s).close_door().after(1s).lcd()[0], HasSubstr("Check due"));
  check(1);
  EXPECT_EQ(lab->warnings(), "");
}

TEST_F(Checks, FallDueAfterTheirPeriodAndSoDoesTheCommissioning) {
  boot_with("dose: 30d");
  EXPECT_THAT(lab->warnings(), HasSubstr("is not commissioned"));
  lab.commission({{"valid_for", "50d"}});
  EXPECT_EQ(warnings_after(30 * 24h - 1min), "");
  EXPECT_THAT(warnings_after(1min), StartsWith("dose_check_due: "));
  check(1);
  EXPECT_EQ(lab->warnings(), "");
  EXPECT_THAT(warnings_after(20 * 24h), StartsWith("commissioning_due: "));
  EXPECT_GE(dose_at_the_back(10), 10);
}

TEST_F(Checks, AreAsOldAsTheCycleThatTheyRestOn) {
  boot_with("dose: 30d");
  lab.commission();
  const auto reading = lab.measure();
  EXPECT_THAT(warnings_after(31 * 24h), StartsWith("dose_check_due: "));
  EXPECT_EQ(lab.call("dose.check", {{"at", reading}})["last_check"]["passed"], true);
  EXPECT_THAT(lab->warnings(), StartsWith("dose_check_due: "));
}

TEST_F(Checks, TheSelfTestIsDueUntilOnePassesAndAgainWhenOneFails) {
  boot_with("selftest: 90d");
  EXPECT_THAT(lab->warnings(), StartsWith("selftest_due: "));
  lab->keeper.note_selftest(protocol::TestVerdict::passed);
  EXPECT_EQ(warnings_after(89 * 24h), "");
  EXPECT_THAT(warnings_after(24h), StartsWith("selftest_due: "));
  lab->keeper.note_selftest(protocol::TestVerdict::passed);
  lab->keeper.note_selftest(protocol::TestVerdict::failed);
  EXPECT_THAT(lab->warnings(), StartsWith("selftest_due: "));
}

TEST_F(Checks, ThatAreOverdueCanBarLoadsButNotTheCyclesThatACheckNeeds) {
  boot_with("dose: 30d, overdue: refuse");
  EXPECT_EQ(lab->start(2s), "check_due");
  EXPECT_FALSE(lab->press_start().after(1s).lamp());
  lab.commission();
  EXPECT_EQ(lab->start(2s), "accepted");
}

TEST_F(Checks, AnUnknownDateIsNotInTime) {
  boot_with("dose: 30d");
  lab.commission();
  lab.boot().loop.manual_clock().jump_wall(1h);
  EXPECT_EQ(warnings_after(0s), "");
  lab->loop.manual_clock().synchronised = false;
  EXPECT_THAT(warnings_after(0s), HasSubstr("dose_check_due: a dose check is due, or may be"));
}

TEST(Moment, HasAnAgeOnlyWhereAClockCanTell) {
  const auto at = [](Duration wall, bool is_synchronised, const std::string& boot, protocol::Milliseconds since_boot) {
    return dose::Moment{WallTime{wall}, is_synchronised, boot, since_boot};
  };
  const auto set = at(100h, true, "a", 1h);
  const auto unset = at(100h, false, "a", 1h);
  EXPECT_EQ(set.age_at(at(105h, true, "b", 1h)), 5h);
  EXPECT_EQ(set.age_at(at(105h, false, "b", 1h)), std::nullopt);
  EXPECT_EQ(unset.age_at(at(105h, true, "b", 1h)), std::nullopt);
  EXPECT_EQ(set.age_at(at(99h, true, "b", 1h)), std::nullopt) << "the date has gone back";
  EXPECT_EQ(set.age_at(at(50h, true, "a", 3h)), 2h) << "setting the date back makes nothing younger";
  EXPECT_EQ(unset.age_at(at(900h, true, "a", 3h)), 2h) << "a time server's first answer ages nothing";
}

}  // namespace
}  // namespace sterild
