// Verification, exports, daily backups and printed reports, on the real programs and with stock tools.

#include <csignal>
#include <random>
#include <thread>

#include "daemon/records/database.hpp"
#include "tests/system/daemon_fixture.hpp"

namespace sterild::test {
namespace {

namespace fs = std::filesystem;

struct Proof : DaemonFixture {
  void run_two_cycles() const {
    json({"start", "--duration", "1s", "--label", "=Tray <7>", "--operator", "Ана", "--wait"});
    light();
    json({"stop"});
    json({"note", "2", "the lid was loose"});
  }
  void tamper() const { records::Database{records}.script("UPDATE cycles SET outcome = 'completed' WHERE id = 2"); }
  // Runs the commands that the export's README gives.
  [[nodiscard]] Finished check_export() const {
    return run({"sh", "-c", "cd \"$0\" && sed -n 's/^    //p' README.txt | sh -e", folder});
  }
  [[nodiscard]] std::vector<std::string> backups() const {
    std::vector<std::string> names;
    for (const auto& entry : fs::directory_iterator{stick}) {
      const auto name = entry.path().filename().string().substr(25);
      names.push_back(name.substr(0, 6) + (name.ends_with(".kept.db") ? " kept" : ""));
    }
    std::ranges::sort(names);
    return names;
  }
  // The text of the pages that Chromium prints, each of which ends with a form feed.
  [[nodiscard]] std::string printed(const std::string& html, const std::string& paper) const {
    const auto file = scratch.write("print.html", html + "<style>@page { size: " + paper + " }</style>");
    run({"chromium", "--headless", "--no-sandbox", "--no-pdf-header-footer", "--host-resolver-rules=MAP * ~NOTFOUND",
         "--user-data-dir=" + scratch.path("profile"), "--print-to-pdf=" + scratch.path("print.pdf"), file});
    return run({"pdftotext", "-layout", scratch.path("print.pdf"), "-"}).out;
  }

  std::string records = scratch.path("state/simulated-records.db");
  std::string folder = scratch.path("export");
  std::string stick = scratch.path("stick");
  std::string daily = "backup: {to: " + stick + ", keep: 2, same_disk: true}";
};

TEST_F(Proof, AnExportPassesSshKeygenAndSha256sumUntilAnyFileIsAltered) {
  boot();
  run_two_cycles();
  json({"export", "--output", folder});
  const auto checked = check_export();
  EXPECT_EQ(checked.code, 0) << checked.err;
  EXPECT_THAT(checked.out, AllOf(HasSubstr("Good \"sterild\" signature"),
                                 HasSubstr(json({"verify"})["checkpoint"]["key"].get<std::string>())));
  EXPECT_EQ(read_file(folder + "/cycles.csv"), ctl({"history", "--csv", "--bom"}).out);
  EXPECT_EQ(read_file(folder + "/events.csv"), ctl({"events", "--csv", "--bom"}).out);
  EXPECT_THAT(read_file(folder + "/settings.txt"), HasSubstr("programs.quick.duration: 5s"));

  int files = 0;
  for (const auto& entry : fs::directory_iterator{folder}) {
    const auto name = "export/" + entry.path().filename().string();
    const auto whole = read_file(entry.path());
    auto altered = whole;
    altered[whole.size() - 40] ^= 1;
    scratch.write(name, altered);
    EXPECT_NE(check_export().code, 0) << name;
    scratch.write(name, whole);
    ++files;
  }
  EXPECT_EQ(files, 10);
  EXPECT_THAT(ctl({"export", "--output", folder}).err, HasSubstr("is there already"));
  EXPECT_EQ(ctl({"export", "--since", "yesterday", "--output", folder + "2"}).code, 2);
  EXPECT_FALSE(fs::exists(folder + "2"));
}

TEST_F(Proof, AnExportHasTheCommissioningOfItsCyclesAndSaysIfItLacksRecords) {
  boot();
  run_two_cycles();
  records::Database{records}.script(R"(
    INSERT INTO events (id, key, at, kind, detail) VALUES (70, 'a', 0, 'commissioning', 'applied'), (71, 'b', 0, 'commissioning', 'other');
    UPDATE cycles SET commissioning = 70)");
  ctl({"export", "--since", "2001-01-01", "--output", folder});
  EXPECT_THAT(read_file(folder + "/events.csv"), AllOf(HasSubstr("applied"), Not(HasSubstr("other"))));

  records::Database writer{records};
  writer.script("BEGIN IMMEDIATE");
  json({"lamp", "replace"});
  ASSERT_TRUE(warns_of("records_not_saved"));
  ctl({"export", "--output", folder + "2"});
  EXPECT_THAT(read_file(folder + "2/README.txt"), HasSubstr("INCOMPLETE"));
}

// The fixture's signing key was made for it, and is no cabinet's.
TEST_F(Proof, TheStateAndTheBackupOfSchema5OpenWholeAndStillVerify) {
  fs::copy(STERILD_SOURCE_DIR "/tests/fixtures/state-5", scratch.path("state"));
  const auto released = Json::parse(read_file(STERILD_SOURCE_DIR "/tests/fixtures/records-5.json"));
  boot();
  EXPECT_EQ(json({"history"}), released["history"]);
  for (const auto& event : released["events"]["events"]) EXPECT_THAT(json({"events"})["events"], Contains(event));
  EXPECT_THAT(ctl({"settings", "--cycle", "2"}).out, HasSubstr("programs.demo.duration: 20s"));
  for (const auto& against : {released["checkpoint"].get<std::string>(), scratch.path("state/backup.db")}) {
    const auto verified = json({"verify", "--against", against});
    EXPECT_EQ(verified["ok"], true);
    EXPECT_THAT(verified["breaks"], IsEmpty());
  }
  EXPECT_EQ(run({sterild, "--verify", scratch.path("state/backup.db")}).code, 0);
}

TEST_F(Proof, TamperingFailsVerifyItsBackupAndItsExport) {
  boot();
  run_two_cycles();
  tamper();
  const auto verified = ctl({"verify"});
  EXPECT_EQ(verified.code, 1);
  EXPECT_THAT(verified.out, StartsWith("FAILED: cycle 2 was changed"));
  json({"backup", scratch.path("backup.db")});
  const auto offline = run({sterild, "--verify", scratch.path("backup.db")});
  EXPECT_EQ(offline.code, 1);
  EXPECT_THAT(offline.out, StartsWith("FAILED: cycle 2 was changed"));
  EXPECT_EQ(ctl({"export", "--output", folder}).code, 1);
  for (const auto* name : {"/README.txt", "/report.html"})
    EXPECT_THAT(read_file(folder + name), HasSubstr("FAILED VERIFICATION"));
}

TEST_F(Proof, EveryKindOfCheckpointBindsThePastThroughARestoreOnANewCard) {
  boot();
  const auto early = scratch.path("early.db");
  const auto late = scratch.path("late.db");
  json({"backup", early});
  run_two_cycles();
  json({"backup", late});
  json({"export", "--output", folder});
  json({"report", "--since", "2001-01-01", "--output", scratch.path("period.html")});
  const std::vector<std::string> checkpoints{late, folder, scratch.path("period.html"),
                                             json({"verify"})["checkpoint"]["text"]};
  const auto seed = read_file(scratch.path("state/simulated-signing-key")).substr(17, 64);
  EXPECT_THAT(read_file(late), Not(HasSubstr(seed)));

  for (const auto& backup : {late, early}) {
    stop_daemon();
    fs::remove_all(scratch.path("state"));
    fs::create_directory(scratch.path("state"));
    fs::copy_file(backup, records);
    boot();
    EXPECT_THAT(ctl({"verify"}).out,
                AllOf(StartsWith("Verified"), HasSubstr("records_restored"), HasSubstr("key_changed")));
    for (const auto& checkpoint : checkpoints) {
      EXPECT_EQ(ctl({"verify", "--against", checkpoint}).code, backup == late ? 0 : 1) << checkpoint;
      EXPECT_EQ(run({sterild, "--verify", backup, "--against", checkpoint}).code, backup == late ? 0 : 1) << checkpoint;
    }
  }
  const auto archive = scratch.write("archive", json({"verify"})["checkpoint"].dump() + '\n' + checkpoints.back());
  EXPECT_THAT(ctl({"verify", "--against", archive}).err, HasSubstr("several checkpoints"));
  EXPECT_THAT(ctl({"verify", "--against", folder + "/cycles.csv"}).err, HasSubstr("it has no checkpoint"));
  EXPECT_THAT(run({sterild, "--verify", folder + "/cycles.csv"}).err, HasSubstr("not a database"));
}

// STERILD_KILLS says how many. Every tenth round begins again with records that have yet to be upgraded.
TEST_F(Proof, KillsAtRandomMomentsRaiseNoAlarm) {
  const auto old = scratch.path("old.db");
  fs::copy_file(STERILD_SOURCE_DIR "/tests/fixtures/records-3.db", old);
  records::Database{old}.script(R"(
    WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 4000)
    INSERT INTO cycles (id, key, started_at, clock_synchronised, started_by, outcome, exposed_ms, pauses, lightings, relay_ms)
    SELECT i, i, i, 1, 'button', 'completed', 1, 0, 1, 1 FROM n)");
  std::mt19937 random{std::random_device{}()};
  for (int round = 0; round < amount("STERILD_KILLS", 10); ++round) {
    if (round % 10 == 0) {
      fs::remove_all(scratch.path("state"));
      fs::create_directory(scratch.path("state"));
      fs::copy_file(old, records);
    }
    Process victim{daemon_command({"name: Lab " + std::to_string(round)})};
    std::jthread user{[&](const std::stop_token& stop) {
      const std::vector<Arguments> commands{{"ack"},    {"start"}, {"pause"}, {"note", "100", "text"},
                                            {"resume"}, {"stop"}};
      for (std::size_t turn = 0; !stop.stop_requested(); ++turn) ctl(commands[turn % commands.size()]);
    }};
    std::this_thread::sleep_for(1us * (random() % (round % 10 == 0 ? 100'000 : 300'000)));
    victim.signal(SIGKILL);
    victim.wait();
    user = {};
    boot();
    const auto result = Json::parse(ctl({"--json", "verify"}).out);
    ASSERT_EQ(result["flaws"], Json::array()) << round;
    ASSERT_EQ(result["breaks"], Json::array()) << round;
    ASSERT_GT(result["sealed_late"], 3900);
    stop_daemon();
  }
}

TEST_F(Proof, DailyBackupsAreVerifiedBeforeTheOldestGoes) {
  boot({daily});
  run_two_cycles();
  for (int day = 0; day < 3; ++day) json({"backup", "--daily"});
  EXPECT_THAT(backups(), ElementsAre("000002", "000003"));
  EXPECT_THAT(json({"events", "--kind", "backup"})["events"], SizeIs(3));

  tamper();
  for (int day = 0; day < 3; ++day) EXPECT_THAT(ctl({"backup", "--daily"}).err, HasSubstr("cycle 2 was changed"));
  EXPECT_THAT(backups(), ElementsAre("000002", "000003", "unveri"));
  EXPECT_TRUE(warns_of("backup"));

  stop_daemon();
  fs::remove(records);
  boot({daily});
  for (int day = 0; day < 3; ++day) json({"backup", "--daily"});
  EXPECT_THAT(backups(), ElementsAre("000002 kept", "000003 kept", "000005", "000006")) << "those have what was lost";
  EXPECT_TRUE(warns_of("backup", false));
}

TEST_F(Proof, ATargetThatIsMissingUnmountedOrFullIsAWarningAndCostsNoBackup) {
  boot({"backup: {to: " + stick + "/sterild}"});
  EXPECT_THAT(ctl({"backup", "--daily"}).err, HasSubstr("stick is missing"));
  fs::create_directory(stick);
  EXPECT_THAT(ctl({"backup", "--daily"}).err, HasSubstr("on the cabinet's own disk"));
  EXPECT_TRUE(fs::is_empty(stick));
  EXPECT_THAT(ctl({"status"}).out, HasSubstr("the daily backup failed"));

  scratch.write("sterild.yaml", cabinet_yaml({daily}));
  json({"reload"});
  for (int day = 0; day < 2; ++day) json({"backup", "--daily"});
  const auto full =
      run(Arguments{"sh", "-c", R"(trap '' XFSZ; ulimit -f 8; exec "$@")", "sh"} + ctl_command({"backup", "--daily"}));
  EXPECT_EQ(full.code, 1);
  EXPECT_TRUE(warns_of("backup"));
  EXPECT_THAT(backups(), ElementsAre("000001", "000002"));
}

TEST_F(Proof, ACyclesReportTellsItsOwnStoryAndDescribesTheCabinetAsItWas) {
  boot({"name: Before"});
  json({"next", "--label", "Tray 7", "--operator", "Ana"});
  json({"sim", "press", "start"});
  ASSERT_TRUE(reaches("running"));
  const RawClient phone{socket};
  phone.send(R"({"jsonrpc":"2.0","id":1,"method":"stop","by":{"means":"web","name":"Bo"}})"
             "\n");
  phone.read_line();
  const auto record = json({"history"})["cycles"][0];
  json({"note", "1", "<b>checked</b>"});
  EXPECT_EQ(json({"history"})["cycles"][0], record);
  EXPECT_EQ(ctl({"note", "2", "text"}).code, 1);
  json({"lamp", "replace", "--hours", "777"});
  scratch.write("sterild.yaml", cabinet_yaml({"name: After"}));
  json({"reload"});

  EXPECT_THAT(ctl({"report", "1"}).out,
              AllOf(HasSubstr("Before: UV-C cycle 1"), HasSubstr("Operator</th><td>Ana"),
                    HasSubstr("Ended by</th><td>Bo (web)"), HasSubstr("&#60;b&#62;checked"), Not(HasSubstr("After")),
                    Not(HasSubstr("777.00")), HasSubstr("Lamp fitted</th><td>None is on record")));
  EXPECT_THAT(ctl({"settings", "--cycle", "1"}).out, HasSubstr("name: Before"));
  EXPECT_THAT(ctl({"settings"}).out, HasSubstr("name: After"));
}

TEST_F(Proof, APageHoldsACycleAndAPeriodKeepsItsDatesAndWordsWhole) {
  boot({"sensor: {model: as7331}"});
  json({"start", "--duration", "10s", "--wait"});
  json({"dose", "commission", "--at", "1:back=0.4mW/cm2", "--yes"});
  json({"start", "--label", std::string(200, 'W'), "--operator", std::string(64, 'M')});
  for (int pause = 0; pause < 4; ++pause) {
    ASSERT_TRUE(reaches("running"));
    ASSERT_TRUE(eventually([&] { return !json({"status"})["irradiance_mw_cm2"].is_null(); }));
    json({"pause"});
    ASSERT_TRUE(eventually([&] { return json({"status"})["lamp"] == false; }));
    json({"resume"});
  }
  json({"stop"});
  json({"note", "2", "The lid was loose, so the load was taken out, checked, and will be run again tomorrow."});
  ctl({"dose", "check", "--at", "1:back=1mJ/cm2"});
  ASSERT_THAT(ctl({"report"}).out, HasSubstr("A dose check failed"));
  for (const auto& [paper, language, last_word] : {std::tuple{"A4", "en", "Signature"}, {"Letter", "ru", "Подпись"}}) {
    const auto pages = printed(ctl({"report", "--language", language}).out, paper);
    EXPECT_EQ(std::ranges::count(pages, '\f'), 1) << paper;
    EXPECT_THAT(pages, HasSubstr(last_word));
  }
  const auto period = printed(ctl({"report", "--since", "2001-01-01"}).out, "A4");
  EXPECT_THAT(period, AllOf(testing::ContainsRegex("1 +[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9:]{8}"), HasSubstr("(stopped)"),
                            HasSubstr("measured")));
  EXPECT_EQ(ctl({"verify", "--against", scratch.write("paper.txt", period)}).code, 0);
}

}  // namespace
}  // namespace sterild::test
