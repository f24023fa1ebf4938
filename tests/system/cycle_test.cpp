#include <csignal>

#include "tests/system/daemon_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

using Ctl = DaemonFixture;

TEST_F(Ctl, AWaitedForCycleExitsZeroAndTheRelayGaveAtLeastItsTime) {
  boot();
  auto status = json({"start", "--duration", "1s", "--label", "tray 7", "--wait"});
  EXPECT_EQ(status["state"], "done");
  EXPECT_EQ(status["label"], "tray 7");
  EXPECT_TRUE(shows("Done       00:01"));

  auto cabinet = json({"sim", "show"});
  EXPECT_EQ(cabinet["relay"]["on"], false);
  EXPECT_GE(status["exposed_ms"], 1000);
  EXPECT_GE(cabinet["relay"]["on_us"].get<long>(), status["exposed_ms"].get<long>() * 1000);
  EXPECT_EQ(cabinet["displays"][0]["violations"], 0);
}

TEST_F(Ctl, TheDoorPausesAndOnlyResumeGoesOn) {
  boot();
  light();
  EXPECT_EQ(json({"sim", "door", "open"})["reason"], "door");
  EXPECT_FALSE(lamp());
  const auto refused = ctl({"resume"});
  EXPECT_EQ(refused.code, 1);
  EXPECT_EQ(refused.err, "sterilctl: the door is open; close it first\n");
  EXPECT_EQ(json({"sim", "door", "close"})["state"], "paused");
  json({"resume"});
  EXPECT_TRUE(reaches("running"));
  EXPECT_EQ(json({"pause"})["reason"], "user");
  EXPECT_EQ(json({"stop"})["outcome"], "stopped");
}

TEST_F(Ctl, TheButtonsRunACycle) {
  boot();
  EXPECT_EQ(json({"sim", "press", "program", "--hold", "500ms"})["selected_program"], "quick");
  json({"sim", "press", "start", "--hold", "500ms"});
  EXPECT_TRUE(shows("UV-C ON!"));
  EXPECT_EQ(json({"sim", "press", "start", "--hold", "2500ms"})["outcome"], "stopped");
}

TEST_F(Ctl, AFaultNeedsItsCauseMendedAndThenAck) {
  boot();
  light();
  EXPECT_EQ(json({"sim", "break", "door"})["fault"]["code"], "door_unreadable");
  EXPECT_FALSE(lamp());
  EXPECT_EQ(ctl({"ack"}).code, 1);
  json({"sim", "mend", "door"});
  EXPECT_THAT(ctl({"status"}).out, AllOf(HasSubstr("run `sterilctl ack`"), HasSubstr("NOT FINISHED (fault)")));
  EXPECT_EQ(json({"ack"})["state"], "idle");
}

TEST_F(Ctl, AWaitedForCycleThatIsStoppedExitsOneEvenIfTheNextCompletes) {
  boot();
  Process waiter{ctl_command({"start", "--wait"})};
  ASSERT_TRUE(eventually([&] { return waiter.out().find("running") != std::string::npos; }));
  waiter.signal(SIGSTOP);
  json({"stop"});
  json({"start", "--duration", "1s", "--wait"});
  waiter.signal(SIGCONT);
  const auto finished = waiter.wait();
  EXPECT_EQ(finished.code, 1);
  EXPECT_THAT(finished.out, HasSubstr("NOT FINISHED (stopped)"));
}

TEST_F(Ctl, AWaiterWhoseDaemonDiesDoesNotReportSuccess) {
  boot();
  Process waiter{ctl_command({"start", "--wait"})};
  ASSERT_TRUE(eventually([&] { return waiter.out().find("running") != std::string::npos; }));
  daemon->signal(SIGKILL);
  daemon->wait();
  const auto finished = waiter.wait();
  EXPECT_EQ(finished.code, 3);
  EXPECT_THAT(finished.err, HasSubstr("NOT FINISHED"));
}

TEST_F(Ctl, AWaiterThatLeavesDoesNotAffectTheCycleAndSaysSo) {
  boot();
  Process waiter{ctl_command({"start", "--duration", "2s", "--wait"})};
  ASSERT_TRUE(eventually([&] { return waiter.out().find("running") != std::string::npos; }));
  waiter.signal(SIGINT);
  EXPECT_THAT(waiter.wait().err, HasSubstr("THE CYCLE GOES ON"));
  EXPECT_TRUE(reaches("done"));
}

TEST_F(Ctl, WaitDrawsAProgressBarOnATerminal) {
  boot();
  const auto command = std::string{sterilctl} + " --socket " + socket + " start --duration 1s --wait";
  const auto finished = run({"env", "TERM=xterm", "socat", "-u", "EXEC:" + command + ",pty", "-"});
  EXPECT_THAT(finished.out, AllOf(HasSubstr("\r[---"), HasSubstr("###] 100% done")));
}

TEST_F(Ctl, WatchPrintsALineOfJsonForEachChange) {
  boot();
  const Process watcher{ctl_command({"watch", "--json"})};
  ASSERT_TRUE(eventually([&] { return !watcher.out().empty(); }));
  json({"sim", "door", "open"});
  ASSERT_TRUE(eventually([&] { return std::ranges::count(watcher.out(), '\n') == 2; }));
  EXPECT_EQ(Json::parse(watcher.out().substr(watcher.out().find('\n')))["door"], "open");
}

TEST_F(Ctl, ProgramsAreListedInTheFilesOrder) {
  boot();
  EXPECT_EQ(ctl({"programs"}).out, "toothbrush  10m  (default)\nquick       5s\n");
  EXPECT_EQ(to_line(json({"programs"})["programs"][1]), R"({"name":"quick","duration_ms":5000,"default":false})");
}

TEST_F(Ctl, WrongUsageExitsTwoAndDoesNothing) {
  boot();
  for (const auto& arguments : std::vector<Arguments>{{},
                                                      {"strat"},
                                                      {"start", "--duration", "600"},
                                                      {"start", "quick", "extra"},
                                                      {"start", "--label", "a\tb"},
                                                      {"start", "--label", "\xFF"},
                                                      {"sim"},
                                                      {"sim", "door", "ajar"}}) {
    const auto finished = ctl(arguments);
    EXPECT_EQ(finished.code, 2) << finished.err;
    EXPECT_EQ(finished.out, "");
  }
  EXPECT_EQ(ctl({"start", "--help"}).code, 0);
  EXPECT_EQ(json({"status"})["cycle"], nullptr);
}

TEST_F(Ctl, AnAbsentDaemonExitsThreeButHelpAndVersionNeedNone) {
  const auto finished = ctl({"--json", "status"});
  EXPECT_EQ(finished.code, 3);
  EXPECT_EQ(finished.out, "");
  EXPECT_THAT(finished.err, HasSubstr(socket));
  EXPECT_THAT(ctl({"--help"}).out, HasSubstr("Exit codes"));
  EXPECT_THAT(ctl({"--version"}).out, StartsWith("sterilctl 0."));
}

TEST_F(Ctl, AnEmptyOptionSwallowsNoWord) {
  boot();
  const auto status = json({"start", "--label=", "quick"});
  EXPECT_EQ(status["program"], "quick");
  EXPECT_EQ(status["label"], nullptr);
  json({"stop"});
  EXPECT_EQ(ctl({"start", "--duration=", "5s"}).code, 2);
  EXPECT_EQ(ctl({"history", "--limit=", "5"}).code, 2);
  EXPECT_THAT(ctl({"start", "--label", "--duration=5s"}).err, HasSubstr("--label needs a value"));
  EXPECT_EQ(run({sterild, "--simulate", "--check", "--config=", scratch.path("sterild.yaml")}).code, 2);
  EXPECT_EQ(json({"start", "--label", "--label-like="})["label"], "--label-like=");
}

// An LED's estimated irradiance is steady from the first instant, so the forecast is a whole number of seconds.
TEST_F(Ctl, ASteadyEstimateMakesNoStormOfStatuses) {
  boot({"lamp: {relay: {pin: 17, active: high}, min_off: 0s, irradiance: 1mW/cm2, warm_up: 0s}"});
  const RawClient client{socket};
  client.send(request("subscribe"));
  for (int cycle = 0; cycle < 3; ++cycle) {
    json({"start", "--dose", "2mJ/cm2", "--wait"});
    int statuses = 0;
    for (auto line = client.read_line(); line.find(R"("state":"done")") == std::string::npos; line = client.read_line())
      ASSERT_LT(++statuses, 100) << line;
  }
}

TEST_F(Ctl, TheRelayDoesNotPulseForASelfTestWhoseClientHasDied) {
  boot({"lamp: {relay: {pin: 17, active: high}, min_off: 2s}"});
  {
    const RawClient tester{socket};
    for (const auto* method : {"selftest.hold", "start"}) tester.send(request(method)), tester.read_line();
    ASSERT_TRUE(eventually([&] { return json({"status"})["lights_in_ms"] < 1000; }));
  }
  ASSERT_TRUE(reaches("idle"));
  EXPECT_EQ(json({"sim", "show"})["relay"]["starts"], 0);
}

}  // namespace
}  // namespace sterild::test
