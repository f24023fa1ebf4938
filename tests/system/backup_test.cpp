#include <csignal>

#include "daemon/records/database.hpp"
#include "tests/system/daemon_fixture.hpp"

namespace sterild::test {
namespace {

namespace fs = std::filesystem;

struct Audit : DaemonFixture {
  void SetUp() override { boot({"name: =Lab <2>"}); }

  void restore() {
    stop_daemon();
    fs::copy_file(backup, records, fs::copy_options::overwrite_existing);
    boot();
  }
  void latch_a_fault() const {
    json({"sim", "break", "door"});
    ASSERT_TRUE(reaches("fault"));
    json({"sim", "mend", "door"});
  }
  [[nodiscard]] Finished ctl_in_zone(const std::string& zone, const Arguments& arguments) const {
    return run(Arguments{"env", "TZ=" + zone} + ctl_command(arguments));
  }

  std::string records = scratch.path("state/simulated-records.db");
  std::string backup = scratch.path("backup.db");
};

TEST_F(Audit, ABackupTakenDuringACycleIsRestoredAndKeepsTheLatchAndTheLampsAge) {
  json({"start", "--duration", "1s", "--label", "whole", "--wait"});
  light();
  const auto written = json({"backup", backup});
  EXPECT_EQ(written["bytes"], fs::file_size(backup));
  EXPECT_TRUE(lamp());
  EXPECT_EQ(records::Database{backup}.value("PRAGMA integrity_check"), "ok");
  latch_a_fault();
  const auto worn = json({"lamp"});

  restore();
  const auto cycles = json({"history"})["cycles"];
  ASSERT_EQ(cycles.size(), 2U);
  EXPECT_EQ(cycles[0]["outcome"], "interrupted");
  EXPECT_EQ(cycles[1]["label"], "whole");
  EXPECT_EQ(json({"status"})["state"], "fault");
  EXPECT_EQ(json({"lamp"})["starts"], 2);
  EXPECT_NEAR(json({"lamp"})["hours"].get<double>(), worn["hours"].get<double>(), 1e-6);
  EXPECT_THAT(ctl({"events", "--kind", "records_restored"}).out, HasSubstr("from a backup of \"=Lab <2>\""));
  EXPECT_TRUE(warns_of("state_lost", false));
}

TEST_F(Audit, RecordsThatHaveBegunAnewDoNotReplaceTheirBackup) {
  json({"start", "--duration", "1s", "--wait"});
  json({"backup", backup});
  json({"backup", backup});
  const auto good = read_file(backup);
  stop_daemon();
  fs::remove(records);
  boot();
  ASSERT_TRUE(warns_of("records_damaged"));

  EXPECT_THAT(ctl({"backup", backup}).err, HasSubstr("from before the records were lost"));
  EXPECT_EQ(read_file(backup), good);
  restore();
  EXPECT_EQ(ctl({"backup", backup}).code, 0);
}

TEST_F(Audit, OnANewCardARestoreLatchesAFaultAndTheLampsAgeIsUnknown) {
  json({"start", "--duration", "1s", "--wait"});
  json({"backup", backup});
  const std::string old_id = json({"info"})["id"];
  stop_daemon();
  fs::remove_all(scratch.path("state"));
  boot();

  restore();
  EXPECT_THAT(ctl({"status", "--json"}).out, AllOf(HasSubstr("state_unreadable"), HasSubstr(old_id)));
  stop_daemon();
  boot();
  EXPECT_EQ(ctl({"start"}).code, 1);
  EXPECT_EQ(json({"lamp"})["hours"], nullptr);
  EXPECT_EQ(json({"history"})["cycles"].size(), 1U);

  json({"ack"});
  json({"lamp", "replace", "--hours", "120"});
  stop_daemon();
  boot();
  EXPECT_EQ(json({"status"})["state"], "idle");
  EXPECT_EQ(json({"lamp"})["hours"], 120);
}

TEST_F(Audit, ABackupThatFailsLeavesTheOldFileAndNoOther) {
  const Scratch folder;
  const auto file = folder.write("backup.db", "the old backup");
  const auto cramped =
      run(Arguments{"bash", "-c", R"(trap '' XFSZ; ulimit -f 8; exec "$@")", "-"} + ctl_command({"backup", file}));
  EXPECT_THAT(cramped.err, HasSubstr("File too large"));
  EXPECT_EQ(cramped.code, 1);
  EXPECT_THAT(ctl({"backup", records}).err, HasSubstr("a daemon's own file"));
  EXPECT_THAT(ctl({"backup", folder.path()}).err, HasSubstr("name a file"));
  EXPECT_THAT(ctl({"report", "--since", "2001-01-01", "--output", records}).err, HasSubstr("a daemon's own file"));
  fs::create_symlink("unmounted/backup.db", scratch.path("link"));
  EXPECT_THAT(ctl({"backup", scratch.path("link")}).err, HasSubstr("a broken link"));
  records::Database{backup}.script("CREATE TABLE larger AS SELECT zeroblob(100000)");
  EXPECT_THAT(ctl({"backup", backup}).err, HasSubstr("a larger database"));
  stop_daemon();
  EXPECT_EQ(ctl({"backup", file}).code, 3);
  EXPECT_EQ(read_file(file), "the old backup");
  EXPECT_EQ(std::distance(fs::directory_iterator{folder.path()}, {}), 1);
}

TEST_F(Audit, EventsAreListedFilteredAndExportedWithTheCabinet) {
  json({"lamp", "replace"});
  json({"lamp", "replace", "--relay"});
  EXPECT_THAT(ctl({"events"}).out,
              AllOf(StartsWith(" Event  When"), HasSubstr("lamp_replaced"), HasSubstr("relay_replaced")));
  EXPECT_EQ(json({"events", "--limit", "1"})["next"], 2);
  EXPECT_EQ(json({"events", "--kind", "lamp_replaced"})["events"].size(), 1U);
  EXPECT_EQ(ctl({"events", "--until", "2001-01-01"}).out, "No events.\n");
  EXPECT_THAT(ctl({"events", "--kind", "faults"}).err, HasSubstr("\"fault\""));

  json({"start", "--duration", "1s", "--wait"});
  const auto info = json({"info"});
  const std::string id = info["id"];
  const auto cabinet = ",\"'=Lab <2>\",\"" + id + '"';
  EXPECT_THAT(
      ctl({"events", "--csv"}).out,
      AllOf(HasSubstr(",cabinet_name,cabinet_id,cycle,clock_synchronised,sealed_late\r\n"), HasSubstr(cabinet + ",,")));
  EXPECT_THAT(
      ctl({"history", "--csv"}).out,
      AllOf(HasSubstr(",cabinet_name,cabinet_id,dose_is_bound,commissioning,sensor_dose_mj_cm2,trial,"
                      "operator,end_clock_synchronised,settings,sealed_late,still_owed,clock,scheduled_for\r\n"),
            HasSubstr(cabinet + ",false,,,,,")));
  EXPECT_THAT(
      ctl_in_zone("IST-5:30", {"report"}).out,
      AllOf(HasSubstr("=Lab &#60;2&#62;"), HasSubstr(id), HasSubstr("sterild " + info["version"].get<std::string>()),
            HasSubstr(" UTC+05:30. All times are in the zone IST-5:30.")));
}

// These zones are 26 hours apart, so at any moment at least one has another date than the daemon.
TEST_F(Audit, ARecordIsFoundOnTheDayThatItIsListedOnInAnyTimeZone) {
  json({"start", "--duration", "1s", "--wait"});
  json({"lamp", "replace"});
  for (const std::string zone : {"EAST-14", "WEST+12"}) {
    for (const std::string list : {"history", "events"}) {
      const auto all = ctl_in_zone(zone, {list}).out;
      const auto day = all.substr(all.find('\n') + 9, 10);
      EXPECT_EQ(ctl_in_zone(zone, {list, "--since", day, "--until", day}).out, all) << zone << ' ' << day;
      if (list != "history") continue;
      EXPECT_THAT(ctl_in_zone(zone, {"report", "--since", day, "--until", day}).out, HasSubstr("Cycles: 1."));
    }
  }
  EXPECT_EQ(ctl_in_zone("EAST-14", {"history", "--since", "1970-01-01"}).code, 0);
}

TEST_F(Audit, BackupAndRestoreWorkThoughAnotherProgramHasPutTheFileInWalMode) {
  for (const bool keeps_it_open : {false, true}) {
    json({"start", "--duration", "1s", "--wait"});
    std::optional<records::Database> other{records};
    other->script("PRAGMA journal_mode = WAL; SELECT count(*) FROM cycles");
    if (!keeps_it_open) other.reset();
    const auto cycles = json({"history"})["cycles"];
    json({"backup", backup});
    json({"start", "--duration", "1s", "--label", "after the backup", "--wait"});
    daemon->signal(SIGKILL);
    daemon->wait();

    // What a power cut would have left of the other program's log comes back once that has closed the file.
    const auto log = fs::exists(records + "-wal") ? read_file(records + "-wal") : "";
    other.reset();
    if (!log.empty()) scratch.write("state/simulated-records.db-wal", log);
    fs::copy_file(backup, records, fs::copy_options::overwrite_existing);
    boot();
    EXPECT_EQ(json({"history"})["cycles"], cycles);
    EXPECT_EQ(json({"status"})["fault"], nullptr);
  }
}

}  // namespace
}  // namespace sterild::test
