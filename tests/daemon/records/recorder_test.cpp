#include "daemon/records/recorder.hpp"

#include <sqlite3.h>
#include <unistd.h>

#include "daemon/records/queries.hpp"
#include "tests/support/full_disk.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::records {
namespace {

using test::FullDisk;

struct Records : testing::Test {
  test::WholeCabinet& boot(const std::vector<std::string>& changes = {}) { return current.emplace(file, changes); }

  test::Scratch scratch;
  std::string file = scratch.path("records.db");
  std::optional<test::WholeCabinet> current;
};

// Leaves out fields that a release did not have. They must be null, and each record must have been sealed late.
Json without_fields(Json records, const std::vector<std::string>& fields) {
  for (auto& record : records) {
    EXPECT_EQ(record.at("sealed_late"), true);
    record.erase("sealed_late");
    for (const auto& field : fields) {
      EXPECT_EQ(record.at(field), nullptr) << field;
      record.erase(field);
    }
  }
  return records;
}
Json unsealed_cycles(const Json& cycles, std::vector<std::string> fields = {}) {
  fields.insert(fields.end(), {"operator", "end_clock_synchronised", "settings", "clock", "scheduled_for"});
  return without_fields(cycles, fields);
}
Json without(const Json& cycles, std::vector<std::string> fields = {}) {
  fields.insert(fields.end(), {"dose_is_bound", "commissioning", "sensor_dose_mj_cm2"});
  return unsealed_cycles(cycles, fields);
}
Json unsealed_events(const Json& events) { return without_fields(events, {"cycle", "clock_synchronised"}); }

TEST_F(Records, ACycleHasAllItsFactsAndItsLabelStaysText) {
  auto& cabinet = boot();
  cabinet.start({.program = "quick", .label = "'); DROP TABLE cycles; --", .by = {"socket", 0}});
  cabinet.after(2s).open_door().after(1s).close_door().press_start().after(1min);
  EXPECT_EQ(
      to_line(boot().cycles()),
      R"([{"id":1,"started_at":"2030-01-01T00:00:00Z","ended_at":"2030-01-01T00:00:06Z","clock_synchronised":true,"program":"quick",)"
      R"("label":"'); DROP TABLE cycles; --","started_by":"socket","user":"root","outcome":"completed","reason":null,"fault":null,)"
      R"("set_ms":5000,"exposed_ms":5000,"set_dose_mj_cm2":null,"dose_mj_cm2":null,"dose_source":null,"dose_is_bound":false,"peak_irradiance_mw_cm2":null,)"
      R"("pauses":1,"lamp_hours":0.0,"relay_ms":5000,"evidence":"relay","commissioning":null,"sensor_dose_mj_cm2":null,)"
      R"("operator":null,"end_clock_synchronised":true,"settings":1,"clock":"server","scheduled_for":null}])");
  EXPECT_EQ(current->keeper.usage().lamp_time, 5s);
  EXPECT_EQ(current->keeper.usage().lamp_starts, 2);
  EXPECT_THAT(current->lcd()[0], StartsWith("Ready"));
}

TEST_F(Records, TheLampWaitsForItsRowAndNothingIsWrittenWhileIdle) {
  auto& cabinet = boot();
  cabinet.loop.stalled.insert("records");
  cabinet.start(1s);
  EXPECT_FALSE(cabinet.after(1s).lamp());
  cabinet.loop.stalled.clear();
  EXPECT_TRUE(cabinet.after(100ms).lamp());

  cabinet.after(1min);
  const auto changed_at = std::filesystem::last_write_time(file);
  const auto content = test::read_file(file);
  cabinet.open_door().close_door().after(1h);
  boot().after(1min);
  EXPECT_EQ(test::read_file(file), content);
  EXPECT_EQ(std::filesystem::last_write_time(file), changed_at);
}

TEST_F(Records, NobodyHearsOfACompletionBeforeItIsSavedUnlessTheDiskStalls) {
  auto& cabinet = boot();
  cabinet.start(1s);
  cabinet.after(500ms).loop.stalled.insert("records");
  EXPECT_FALSE(cabinet.after(900ms).lamp());
  EXPECT_EQ(cabinet.outcome(), std::nullopt);
  EXPECT_EQ(cabinet.after(100ms).outcome(), cycle::Outcome::completed);
}

TEST_F(Records, AfterAPowerCutTheCycleIsInterruptedAndShowsSoUntilAck) {
  boot().press_start().after(25s);
  auto cycle = boot().cycles()[0];
  EXPECT_EQ(cycle["outcome"], "interrupted");
  EXPECT_EQ(cycle["started_by"], "button");
  EXPECT_EQ(cycle["exposed_ms"], 20'000);
  EXPECT_THAT(boot().lcd(), ElementsAre("NOT FINISHED    ", "00:19 of 10:00  "));
  EXPECT_EQ(current->after(1min).simulator.relay().starts, 0U);
  current->send(cycle::Ack{});
  EXPECT_THAT(boot().lcd()[0], StartsWith("Ready"));
}

TEST_F(Records, ALatchedFaultSurvivesARestartAndItsAckIsKept) {
  boot().set_broken(Pin{4}, true).after(1s);
  EXPECT_EQ(boot().start(1s), "faulted");
  current->press_start(3s);
  EXPECT_EQ(boot().start(1s), "accepted");
  auto events = current->events();
  ASSERT_EQ(events.size(), 2U);
  EXPECT_THAT(to_line(events[0]), HasSubstr(R"("kind":"ack","detail":"door_unreadable","means":"button")"));
}

TEST_F(Records, OnAFullOrStalledDiskCyclesGoOnAndAreSavedWhenItRecovers) {
  auto& cabinet = boot();
  std::optional<FullDisk> full{std::in_place};
  cabinet.start(1s);
  const auto warned = (cabinet.after(1min), cabinet.warnings());
  full.reset();
  EXPECT_THAT(warned, HasSubstr("records_not_saved"));

  cabinet.loop.stalled.insert("records");
  cabinet.start(2s);
  EXPECT_EQ(cabinet.after(1min).relay_time(), 3s);
  EXPECT_THAT(cabinet.warnings(), HasSubstr("does not answer"));
  cabinet.loop.stalled.clear();
  cabinet.after(10s);
  EXPECT_EQ(cabinet.warnings(), "");
  EXPECT_EQ(boot().cycles().size(), 2U);
  EXPECT_EQ(current->keeper.usage().lamp_time, 3s);
}

TEST_F(Records, WhereARecordIsRequiredNoLampLightsWithoutOne) {
  auto& cabinet = boot({"records: {required: true}"});
  cabinet.loop.stalled.insert("records");
  for (int attempt = 0; attempt < 2; ++attempt) {
    cabinet.start(1s);
    EXPECT_EQ(cabinet.after(1min).status().cycle->reason, cycle::Reason::records);
  }
  EXPECT_EQ(cabinet.simulator.relay().starts, 0U);
}

TEST_F(Records, ADamagedDatabaseIsSetAsideAndNeverOverwritten) {
  boot();
  for (const std::string number : {"1", "2"}) {
    current.reset();
    const auto rubbish = std::string(5000, 'x') + number;
    scratch.write("records.db", rubbish);
    boot().start(1s);
    EXPECT_EQ((current->after(2s), current->cycles().size()), 1U);
    EXPECT_THAT(current->warnings(), HasSubstr("records.db.damaged-" + number));
    EXPECT_EQ(test::read_file(file + ".damaged-" + number), rubbish);
  }
}

TEST_F(Records, ADatabaseFromALaterReleaseIsLeftUntouched) {
  boot();
  Database{file}.script("PRAGMA user_version = 99");
  const auto content = test::read_file(file);
  boot().start(1s);
  EXPECT_EQ(current->after(1min).relay_time(), 1s);
  EXPECT_THAT(current->warnings(), HasSubstr("later release"));
  EXPECT_EQ(test::read_file(file), content);
}

TEST_F(Records, TheWarmUpIsSampledCloselyAndAShortCycleIsNoDecline) {
  test::WholeCabinet cabinet{file, {"sensor: {model: as7331}"}};

  cabinet.start(2min);
  cabinet.after(5min).start(2s);
  cabinet.after(1min);

  const auto samples = cabinet.ask([](Database& database) { return cycle_detail(database, 1); })["samples"];
  EXPECT_THAT(samples.size(), testing::AllOf(testing::Ge(60), testing::Le(70)));
  EXPECT_LT(samples.front()["irradiance_mw_cm2"], samples.back()["irradiance_mw_cm2"]);
  const auto decline = cabinet.ask(lamp_decline);
  ASSERT_EQ(decline.size(), 1);
  EXPECT_EQ(decline[0]["irradiance_mw_cm2"], cabinet.cycles()[1]["peak_irradiance_mw_cm2"]);
}

TEST_F(Records, TheDatabaseOfSchema1OpensWhole) {
  std::filesystem::copy_file(STERILD_SOURCE_DIR "/tests/fixtures/records-1.db", file);
  auto& cabinet = boot();
  auto cycles = without(cabinet.cycles(), {"evidence"});
  for (auto& cycle : cycles) cycle.erase("relay_ms");
  EXPECT_EQ(cycles, Json::parse(test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/records-1.json"))["cycles"]);
  EXPECT_EQ(cabinet.flaws(), "");
  EXPECT_EQ(cabinet.status().fault->fault, cycle::Fault::dark);
  EXPECT_EQ(cabinet.keeper.usage().relay_operations, 4);
  EXPECT_FALSE(cabinet.ask([](Database& database) { return cycle_detail(database, 1); })["samples"].empty());
}

TEST_F(Records, TheDatabaseOfSchema2OpensWhole) {
  std::filesystem::copy_file(STERILD_SOURCE_DIR "/tests/fixtures/records-2.db", file);
  std::filesystem::copy_file(STERILD_SOURCE_DIR "/tests/fixtures/safety-1.json", file + ".safety");
  auto& cabinet = boot();
  const auto released = Json::parse(test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/records-2.json"));
  EXPECT_EQ(without(cabinet.cycles()), released["cycles"]);
  EXPECT_EQ(unsealed_events(cabinet.events()), released["events"]);
  EXPECT_EQ(cabinet.flaws(), "");
  EXPECT_FALSE(cabinet.ask([](Database& database) { return cycle_detail(database, 1); })["samples"].empty());
}

TEST_F(Records, TheDatabaseOfSchema3OpensWholeWithItsGuards) {
  std::filesystem::copy_file(STERILD_SOURCE_DIR "/tests/fixtures/records-3.db", file);
  std::filesystem::copy_file(STERILD_SOURCE_DIR "/tests/fixtures/safety-1-guards.json", file + ".safety");
  auto& cabinet = boot({"door: {pin: 4, closed: low, open_between_cycles: true}",
                        "guards: {e-stop: {pin: 19, safe: low, trip: fault}}"});
  const auto released = Json::parse(test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/records-3.json"));
  EXPECT_EQ(without(cabinet.cycles()), released["cycles"]);
  EXPECT_EQ(unsealed_events(cabinet.events()), released["events"]);
  EXPECT_EQ(cabinet.flaws(), "");
  EXPECT_EQ(cabinet.status().fault->guard, "e-stop");
  EXPECT_TRUE(cabinet.status().door_must_open);
}

TEST_F(Records, TheDatabaseOfSchema4OpensWholeWithItsCommissioningAndWhatItsLoadIsOwed) {
  std::filesystem::copy_file(STERILD_SOURCE_DIR "/tests/fixtures/records-4.db", file);
  std::filesystem::copy_file(STERILD_SOURCE_DIR "/tests/fixtures/safety-1-dose.json", file + ".safety");
  auto& cabinet = boot({"sensor: {model: as7331}"});
  const auto released = Json::parse(test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/records-4.json"));
  EXPECT_EQ(unsealed_cycles(cabinet.cycles()), released["cycles"]);
  EXPECT_EQ(unsealed_events(cabinet.events()), released["events"]);
  EXPECT_EQ(cabinet.flaws(), "");
  EXPECT_THAT(cabinet.ask(lamp_decline), SizeIs(1));
  const auto owed = cabinet.status().unfinished.value();
  EXPECT_EQ(std::tuple(owed.least_exposure, owed.max_duration, owed.dose_is_bound), std::tuple(30s, 5min, true));
  EXPECT_GT(cabinet.keeper.usage().lamp_peaks[0], Irradiance{0.5});
  EXPECT_EQ(cabinet.cabinet().assessment().standing, protocol::Standing::valid);
  EXPECT_EQ(as_json(cabinet.keeper.ledger().commissioning), released["commissioning"]);
  EXPECT_EQ(cabinet.ask(ledger_copy), as_json(cabinet.keeper.ledger()));
}

TEST_F(Records, TheStatusNamesTheCyclesRecordThroughARestartAndANewDatabase) {
  const auto record_id = [&] { return current->status().cycle.value().record_id; };
  boot().start(1s);
  current->after(2s).start(1min);
  EXPECT_EQ((current->after(2s), record_id()), 2);
  EXPECT_EQ((boot(), record_id()), 2) << "the unfinished cycle is still on show";
  current.reset();
  scratch.write("records.db", std::string(5000, 'x'));
  EXPECT_EQ((boot(), record_id()), std::nullopt) << "its record has gone";
  current->start(1s);
  EXPECT_EQ((current->after(2s), record_id()), 3);
}

TEST_F(Records, NoIdIsGivenTwiceWhenABackupIsRestoredOrTheirOwnFileIsDamaged) {
  const auto id_of_next_cycle = [&] {
    boot().start(1s);
    const std::int64_t id = (current->after(2s), current->cycles().at(0)["id"]);
    current.reset();
    return id;
  };
  EXPECT_EQ(id_of_next_cycle(), 1);
  const auto backup = test::read_file(file);
  EXPECT_EQ(id_of_next_cycle(), 2);
  scratch.write("records.db", backup);
  EXPECT_EQ(id_of_next_cycle(), 3);
  scratch.write("records.db.ids", "{\"cyc");
  EXPECT_EQ(id_of_next_cycle(), 4);
  scratch.write("records.db.ids", test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/last-ids-1.json"));
  EXPECT_EQ(id_of_next_cycle(), 42);
}

TEST_F(Records, AReplacementGivesTheOldLampsHoursToOneDecimal) {
  boot().start(10s);
  current->after(1min);
  current->recorder.note_replacement(false, {"socket", 0});
  EXPECT_EQ(current->events()[0]["detail"], "after 0.0 h and 1 starts");
}

TEST_F(Records, WearIsWarnedOfUntilTheReplacementIsNoted) {
  auto& cabinet =
      boot({"lamp: {relay: {pin: 17, active: high, rated_operations: 1}, rated_life: 10s, rated_starts: 100}"});
  cabinet.start(9s);
  cabinet.after(1min);
  EXPECT_THAT(cabinet.warnings(), AllOf(HasSubstr("lamp is nearing its rated life"), HasSubstr("relay has passed"),
                                        Not(HasSubstr("lamp_starts"))));
  cabinet.keeper.replace_lamp(0h);
  cabinet.after(0s);
  EXPECT_THAT(cabinet.warnings(), AllOf(Not(HasSubstr("lamp_life")), HasSubstr("relay_life")));
}

TEST_F(Records, HistoryIsFilteredAndPaged) {
  auto& cabinet = boot();
  for (int day = 0; day < 5; ++day) {
    cabinet.start(1s);
    cabinet.after(day % 2 == 0 ? 2s : 0s).send(cycle::Stop{});
    cabinet.loop.manual_clock().jump_wall(24h);
  }
  const auto ids = [&](const Json& asked) {
    records::Filter filter{.limit = asked["limit"]};
    if (asked.contains("before")) filter.before = asked["before"];
    if (asked.contains("after")) filter.after = asked["after"];
    if (asked.contains("since")) filter.since = WallTime{1ms * asked["since"].get<std::int64_t>()};
    if (asked.contains("until")) filter.until = WallTime{1ms * asked["until"].get<std::int64_t>()};
    if (asked.contains("outcome")) filter.outcome = json::read<cycle::Outcome>(json::Value{asked.value("outcome", "")});
    std::vector<int> all;
    for (const auto& cycle : cabinet.cycles(filter)) all.push_back(cycle["id"]);
    return all;
  };
  constexpr std::int64_t second_day = 1'893'542'400'000;
  EXPECT_THAT(ids({{"limit", 2}, {"before", 4}}), ElementsAre(3, 2));
  EXPECT_THAT(ids({{"limit", 2}, {"after", 2}}), ElementsAre(3, 4));
  EXPECT_THAT(ids({{"limit", 9}, {"outcome", "stopped"}}), ElementsAre(4, 2));
  EXPECT_THAT(ids({{"limit", 9}, {"since", second_day}, {"until", second_day + 172'800'000}}), ElementsAre(3, 2));
}

TEST_F(Records, ARestartAcknowledgesNothingWhateverElseIsGoingOn) {
  const std::string worn_out = "lamp: {relay: {pin: 17, active: high}, min_off: 0s, rated_starts: 1}";
  boot({worn_out}).start(1s);
  current->after(2s).set_broken(Pin{4}, true).after(1s);
  EXPECT_THAT(boot({worn_out}).warnings(), HasSubstr("lamp_starts"));
  EXPECT_EQ(current->events().size(), 1U);
}

TEST_F(Records, OneFailedReadDoesNotSetAHealthyDatabaseAside) {
  static int reads_until_failure = 0;
  const auto failing_read = +[](int fd, void* buffer, std::size_t size, off64_t offset) -> ssize_t {
    return --reads_until_failure == 0 ? (errno = EIO, -1) : ::pread64(fd, buffer, size, offset);
  };
  boot().set_broken(Pin{4}, true).after(1s);
  auto* system = sqlite3_vfs_find(nullptr);
  ASSERT_EQ(system->xSetSystemCall(system, "pread64", reinterpret_cast<sqlite3_syscall_ptr>(failing_read)), SQLITE_OK);
  for (int failing = 1; failing <= 9; ++failing) {
    reads_until_failure = failing;
    EXPECT_EQ(boot().after(10s).warnings(), "") << failing;
    EXPECT_LE(reads_until_failure, 0);
    EXPECT_EQ(current->start(1s), "faulted") << failing;
  }
  system->xSetSystemCall(system, "pread64", nullptr);
}

TEST_F(Records, ALatchedFaultIsCarriedIntoTheFileThatReplacesADamagedOne) {
  boot().set_broken(Pin{4}, true).after(1s);
  scratch.write("records.db", std::string(5000, 'x'));
  current->recorder.note_replacement(true, {});
  EXPECT_THAT(current->after(1s).warnings(), HasSubstr("records_damaged"));
  EXPECT_EQ(boot().start(1s), "faulted");
}

TEST_F(Records, RecordsThatWereEmptiedOrRemovedAreReportedAndTheLossStaysOnRecord) {
  for (const std::string how : {"empty", "missing"}) {
    boot().start(1s);
    current->after(2s);
    current.reset();
    how == "empty" ? void(scratch.write("records.db", "")) : void(std::filesystem::remove(file));
    EXPECT_THAT(boot().warnings(), AllOf(HasSubstr("records_damaged"), HasSubstr("found " + how)));
    EXPECT_EQ(boot().events().at(0)["kind"], "records_lost");
    EXPECT_EQ(current->warnings(), "");
  }
}

TEST_F(Records, OnlySoManyQueriesWait) {
  auto& cabinet = boot();
  int answered = 0;
  std::vector<std::string> refused;
  for (int query = 0; query < 161; ++query) {
    cabinet.recorder.ask([](Database& /*database*/) { return 1; }, [&](int count) { answered += count; },
                         [&](const Refused& why) { refused.emplace_back(why.code().name); });
  }
  cabinet.after(1s);
  EXPECT_EQ(answered, 160);
  EXPECT_THAT(refused, ElementsAre("overloaded"));
}

TEST_F(Records, AnOverrunIsAnEventAndAnOrdinaryOpeningIsNone) {
  auto& cabinet = boot();
  cabinet.start(1min);
  cabinet.after(1s).open_door(mock::EdgeReport::lost).after(1s).close_door().send(cycle::Resume{});
  EXPECT_TRUE(cabinet.after(1s).lamp());
  EXPECT_THAT(to_line(cabinet.events()), Not(HasSubstr("overrun")));

  cabinet.hang_safety_thread().after(200ms).open_door().after(1500ms).wake_safety_thread().send(cycle::Stop{});
  EXPECT_THAT(to_line(cabinet.events()),
              HasSubstr(R"("kind":"overrun","detail":"the relay was on with the door open for up to 1500 ms")"));
  EXPECT_EQ(cabinet.cycles()[0]["relay_ms"], cabinet.relay_time() / 1ms);
  EXPECT_EQ(cabinet.keeper.lamp_age(), cabinet.relay_time());
}

TEST_F(Records, ARelayThatCannotBeCutIsAnOverrunAtOnceAndAgainWithItsLength) {
  auto& cabinet = boot();
  cabinet.start(1min);
  cabinet.after(1s).set_broken(Pin{17}, true).open_door().after(25ms);
  EXPECT_THAT(to_line(cabinet.events()), HasSubstr("25 ms so far, and can't be switched off"));
  const auto count = cabinet.events().size();
  cabinet.after(2s - 25ms).close_door().after(1s);
  EXPECT_EQ(cabinet.events()[0]["detail"], "the relay was on with the door open for up to 2000 ms");
  EXPECT_EQ(cabinet.events().size(), count + 1);

  cabinet.open_door().after(3s).send(cycle::Shutdown{});
  EXPECT_THAT(cabinet.events()[0]["detail"].get<std::string>(), HasSubstr("3000 ms so far"));
}

TEST_F(Records, AWriteGoesBeforeTheQueriesThatAreWaiting) {
  auto& cabinet = boot();
  cabinet.loop.stalled.insert("records");
  std::vector<std::int64_t> cycles_seen;
  for (int query = 0; query < 80; ++query) {
    cabinet.recorder.ask(
        [](Database& database) { return database.value<std::int64_t>("SELECT count(*) FROM cycles").value(); },
        [&](std::int64_t count) { cycles_seen.push_back(count); }, {});
  }
  cabinet.start(1min);
  cabinet.loop.stalled.clear();
  cabinet.after(1s);
  ASSERT_THAT(cycles_seen, SizeIs(80));
  EXPECT_LE(std::ranges::count(cycles_seen, 0), 1) << "only the one that the worker already had";
}

TEST_F(Records, TheLampsDeclineCostsTheSameHoweverManyCyclesThereAre) {
  const auto steps_with = [&](int cycles) {
    current.reset();
    std::filesystem::copy_file(STERILD_SOURCE_DIR "/tests/fixtures/records-3.db", file,
                               std::filesystem::copy_options::overwrite_existing);
    Database{file}.script("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < " +
                          std::to_string(cycles) + R"()
      INSERT INTO cycles (key, started_at, clock_synchronised, started_by, outcome, dose_source, lamp_ms,
                          peak_irradiance_mw_cm2, exposed_ms, pauses, lightings, relay_ms)
      SELECT i, i, 1, 'button', 'completed', 'measured', i, 2, 1, 0, 1, 1 FROM n)");
    return boot().ask([](Database& database) {
      int steps = 0;
      sqlite3_progress_handler(
          database.handle(), 1, [](void* count) { return ++*static_cast<int*>(count), 0; }, &steps);
      const auto points = lamp_decline(database);
      sqlite3_progress_handler(database.handle(), 0, nullptr, nullptr);
      return std::vector<std::int64_t>{std::ssize(points), steps};
    });
  };
  const auto few = steps_with(10);
  EXPECT_EQ(few[0], 1);
  EXPECT_EQ(steps_with(5000), few);
}

}  // namespace
}  // namespace sterild::records
