#include <csignal>
#include <random>
#include <thread>

#include "daemon/records/database.hpp"
#include "tests/system/daemon_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

struct Ledger : DaemonFixture {
  void SetUp() override { boot({"sensor: {model: as7331}"}); }

  void stopped_cycle(const std::string& label) const {
    json({"start", "--label", label});
    json({"stop"});
  }
  // As someone does who is looking at the file with the sqlite3 shell.
  [[nodiscard]] records::Database reader() const {
    records::Database database{file};
    database.script("BEGIN; SELECT count(*) FROM cycles");
    return database;
  }

  std::string file = scratch.path("state/simulated-records.db");
};

TEST_F(Ledger, AKilledDaemonsCycleReadsInterruptedAndAFinishedOneIsKept) {
  json({"start", "--dose", "0.5mJ/cm2", "--wait"});
  light();
  daemon->signal(SIGKILL);
  daemon->wait();
  boot();
  EXPECT_EQ(json({"status"})["outcome"], "interrupted");
  EXPECT_THAT(ctl({"history"}).out,
              AllOf(HasSubstr("NOT FINISHED (interrupted)"), HasSubstr(" of 0.5 mJ/cm² measured")));
  EXPECT_EQ(json({"history", "--outcome", "completed"})["cycles"].size(), 1U);
}

// A third come as the row is written, a third as the cycle ends, and a third at any time. STERILD_KILLS asks for more.
TEST_F(Ledger, KillsAtRandomMomentsLoseNoFinishedCycleAndOverstateNone) {
  const auto now = std::chrono::steady_clock::now;
  std::mt19937 random{1};
  for (int kill = 0; kill < amount("STERILD_KILLS", 6); ++kill) {
    const auto label = std::to_string(kill);
    const auto asked_at = now();
    Process waiter{ctl_command({"start", "--duration", "1s", "--label", label, "--wait"})};
    std::this_thread::sleep_for(
        1ms * std::array{random() % 25, 1000 + random() % 40, random() % 1100}[static_cast<std::size_t>(kill % 3)]);
    daemon->signal(SIGKILL);
    daemon->wait();
    const auto most = now() - asked_at;
    const auto told = waiter.wait();

    ASSERT_EQ(records::Database{file}.value("PRAGMA integrity_check"), "ok");
    boot();
    auto latest = json({"history", "--limit", "1"})["cycles"][0];
    if (latest["label"] != label) {
      ASSERT_THAT(told.out, Not(HasSubstr("running"))) << "the lamp was lit with no row";
      continue;
    }
    ASSERT_THAT(latest["outcome"].get<std::string>(),
                testing::AnyOf("completed", told.code == 0 ? "completed" : "interrupted"));
    ASSERT_LE(1ms * latest["exposed_ms"].get<long>(), most);
  }
}

TEST_F(Ledger, HistoryIsPagedAndItsCsvRunsNoFormula) {
  for (const char* label : {"=1+1", "say \"hi\", twice", " @x"}) stopped_cycle(label);
  EXPECT_EQ(json({"history", "--limit", "2"})["next"], 2);
  EXPECT_EQ(to_line(json({"history", "--until", "2001-01-01"})), R"({"cycles":[],"next":null})");
  EXPECT_THAT(ctl({"history", "--csv"}).out, AllOf(StartsWith("id,started_at,"), HasSubstr(R"(,"'=1+1",)"),
                                                   HasSubstr(R"(,"say ""hi"", twice",)"), HasSubstr(R"(,"' @x",)")));
  EXPECT_THAT(ctl({"history", "--since", "2030-02-30"}).err, HasSubstr("is not a date"));
}

TEST_F(Ledger, AReportKeepsMarkupInALabelAsText) {
  json({"start", "--duration", "1s", "--label", "<script>alert(1)</script>", "--wait"});
  for (const auto& arguments : {Arguments{"report"}, Arguments{"report", "--since", "2001-01-01"}}) {
    EXPECT_THAT(ctl(arguments).out,
                AllOf(HasSubstr("&#60;script&#62;alert(1)"), Not(HasSubstr("<script")), HasSubstr("SIMULATED")));
  }
  EXPECT_THAT(ctl({"report", "7"}).err, HasSubstr("no cycle 7"));
}

TEST_F(Ledger, TheLampIsCountedAndReplacedAndTheMetricsFollow) {
  json({"start", "--duration", "1s", "--wait"});
  EXPECT_EQ(json({"lamp"})["starts"], 1);
  EXPECT_THAT(ctl({"metrics"}).out, HasSubstr("\nsterild_cycles_total{outcome=\"completed\"} 1\n"));
  auto lamp = json({"lamp", "replace"});
  EXPECT_EQ(lamp["starts"], 0);
  EXPECT_EQ(lamp["relay_operations"], 1);
}

TEST_F(Ledger, AHungSensorHoldsUpNeitherStopNorTheExit) {
  light();
  json({"sim", "sensor", "hung"});
  EXPECT_TRUE(eventually([&] { return ctl({"status"}).out.find("does not answer") != std::string::npos; }));
  EXPECT_EQ(json({"stop"})["lamp"], false);
}

TEST_F(Ledger, CalibrateRunsTheTrialAndSaysWhatItMeasuredBy) {
  auto result = json({"calibrate", "--runs", "2", "--duration", "1s"});
  EXPECT_EQ(result["n"], 2);
  EXPECT_GE(result["mean_s"], 1.0);
  EXPECT_THAT(result["measured_by"].get<std::string>(), HasSubstr("relay line"));
  const std::string timings = STERILD_SOURCE_DIR "/tests/fixtures/study-timings.csv";
  EXPECT_THAT(ctl({"analyze", "timer", timings, "--set", "10m"}).out, HasSubstr("0.208 %"));
}

// The trial is held between two runs, where a `stop` finds no cycle to end.
TEST_F(Ledger, AStopBetweenTwoOfCalibratesRunsEndsTheTrial) {
  Process trial{ctl_command({"calibrate", "--runs", "2", "--duration", "2s"})};
  ASSERT_TRUE(reaches("running"));
  trial.signal(SIGSTOP);
  ASSERT_TRUE(reaches("done"));
  json({"stop"});
  trial.signal(SIGCONT);
  EXPECT_EQ(trial.wait().code, 1);
  EXPECT_EQ(json({"sim", "show"})["relay"]["starts"], 1);
}

TEST_F(Ledger, TheEvidenceIsInTheStatusTheHistoryTheCsvAndTheReport) {
  EXPECT_EQ(json({"start", "--duration", "1s", "--wait"})["evidence"], "light");
  EXPECT_THAT(ctl({"status"}).out, HasSubstr("Evidence  light"));
  EXPECT_THAT(ctl({"history"}).out, HasSubstr("  light  "));
  EXPECT_THAT(ctl({"history", "--csv"}).out, AllOf(HasSubstr(",lamp_hours,evidence,"), HasSubstr(",\"light\",")));
  EXPECT_THAT(ctl({"report"}).out, HasSubstr("the lamp was seen to shine"));
}

TEST_F(Ledger, ADoseThatIsOnlyABoundSaysSoWhereverItAppears) {
  json({"sim", "sensor", "saturated"});
  json({"start", "--duration", "1s", "--wait"});
  for (const auto& arguments : {Arguments{"status"}, {"history"}, {"report"}, {"report", "--since", "2001-01-01"}})
    EXPECT_THAT(ctl(arguments).out, HasSubstr("at least 0 mJ/cm² measured")) << arguments[0];
  EXPECT_THAT(ctl({"history", "--csv"}).out, HasSubstr("\",true,,0.0,,"));
}

TEST_F(Ledger, WaitingForACycleWhoseSensorFreezesFails) {
  Process waiter{ctl_command({"start", "--duration", "2s", "--wait"})};
  ASSERT_TRUE(reaches("running"));
  json({"sim", "sensor", "stuck"});
  EXPECT_EQ(waiter.wait().code, 1);
}

TEST_F(Ledger, ATrialOfTheTimerLeavesNoNotFinished) {
  Process trial{ctl_command({"calibrate", "--runs", "2", "--duration", "1m"})};
  ASSERT_TRUE(reaches("running"));
  json({"stop"});
  EXPECT_EQ(trial.wait().code, 1);
  EXPECT_TRUE(shows("Ready"));
  EXPECT_THAT(ctl({"start", "--again"}).err, HasSubstr("no cycle is unfinished"));
}

TEST_F(Ledger, ACycleThatAReaderKeptFromBeingSavedIsSavedAtTheExit) {
  {
    const auto lock = reader();
    json({"start", "--duration", "1s", "--label", "kept", "--wait"});
    ASSERT_TRUE(warns_of("records_not_saved"));
    ctl({"history"});  // which waits until the last write has failed
  }
  stop_daemon();
  boot();
  EXPECT_EQ(json({"history"})["cycles"][0]["outcome"], "completed");
  EXPECT_THAT(json({"status"})["warnings"], IsEmpty());
}

TEST_F(Ledger, IfItCannotBeSavedEvenThenTheNextStartSaysSo) {
  for (const int signal : {SIGTERM, SIGKILL}) {
    {
      const auto lock = reader();
      json({"start", "--duration", "1s", "--wait"});
      daemon->signal(signal);
      daemon->wait();
    }
    boot();
    EXPECT_THAT(ctl({"status"}).out, HasSubstr("ended before it could save its records"));
    stop_daemon();
    boot();
    EXPECT_THAT(json({"status"})["warnings"], IsEmpty());
  }
  EXPECT_THAT(json({"events", "--kind", "records_lost"})["events"], SizeIs(2));
}

}  // namespace
}  // namespace sterild::test
