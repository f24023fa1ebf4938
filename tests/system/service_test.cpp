#include <csignal>

#include "tests/system/daemon_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

using Service = DaemonFixture;

TEST_F(Service, SafeOffWorksFromTheNoteAfterTheSettingsAreBroken) {
  const auto command = daemon_command();
  launch(command);
  daemon->signal(SIGKILL);
  daemon->wait();
  scratch.write("sterild.yaml", "{");
  const auto finished = run(command + Arguments{"--safe-off"});
  EXPECT_EQ(finished.code, 0);
  EXPECT_THAT(finished.err, HasSubstr("the relay, GPIO17, is off"));
}

TEST_F(Service, ReloadComesByCommandOrBySignal) {
  boot();
  scratch.write("sterild.yaml", cabinet_yaml({"programs: {first: {duration: 1m}}", "buzzer: {pin: 19}"}));
  EXPECT_EQ(ctl({"reload"}).out, "reloaded; changes to buzzer need a restart\n");
  scratch.write("sterild.yaml", "{");
  EXPECT_EQ(ctl({"reload"}).code, 1);
  scratch.write("sterild.yaml", cabinet_yaml({"programs: {second: {duration: 1m}}"}));
  daemon->signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return json({"status"})["selected_program"] == "second"; }));
}

TEST_F(Service, TellsSystemdThatItIsReadyAndAlive) {
  const Process manager{{"socat", "-u", "UNIX-RECV:" + scratch.path("notify"), "-"}};
  ASSERT_TRUE(eventually([&] { return std::filesystem::exists(scratch.path("notify")); }));
  launch(Arguments{"env", "NOTIFY_SOCKET=" + scratch.path("notify"), "WATCHDOG_USEC=300000"} + daemon_command());
  EXPECT_TRUE(eventually([&] { return manager.out().find("READY=1WATCHDOG=1") != std::string::npos; }))
      << manager.out();
}

TEST_F(Service, StopOnExitEndsItsOwnCycleAndNobodyElses) {
  boot();
  Process owner{ctl_command({"start", "--stop-on-exit"})};
  ASSERT_TRUE(reaches("running"));
  EXPECT_EQ(ctl({"start", "--stop-on-exit"}).code, 1);
  EXPECT_TRUE(lamp());
  owner.signal(SIGTERM);
  EXPECT_EQ(owner.wait().code, 1);
  EXPECT_FALSE(lamp());
}

TEST_F(Service, DoctorNeedsNoDaemon) {
  const auto finished = ctl(
      {"doctor", "--config", scratch.write("a.yaml", cabinet_yaml({"gpio: {chip: " + scratch.path("none") + "}"}))});
  EXPECT_EQ(finished.code, 1);
  EXPECT_THAT(finished.out, AllOf(HasSubstr("PROBLEM  chip"), HasSubstr("\ngpio=17=op,dl\n")));
}

TEST_F(Service, InstalledProgramsRunFromTheirPrefixAndTheUnitNamesThem) {
  const auto installed =
      run({"cmake", "--install", std::string{STERILD_BINARY_DIR} + "/..", "--prefix", scratch.path("usr")});
  ASSERT_EQ(installed.code, 0) << installed.err;
  EXPECT_THAT(read_file(scratch.path("usr/lib/systemd/system/sterild.service")),
              HasSubstr("ExecStopPost=" + scratch.path("usr/bin/sterild --safe-off")));
  launch({"env", "--chdir=/", scratch.path("usr/bin/sterild"), "--simulate", "--socket", socket});
  EXPECT_TRUE(shows("Ready"));
}

TEST_F(Service, TheShellCompletesCommandsOptionsAndPrograms) {
  boot();
  const auto complete = [&](const Arguments& words) {
    const auto* script =
        R"(source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _sterild_complete; echo "${COMPREPLY[*]}")";
    return run(Arguments{"env", "STERILD_SOCKET=" + socket, "bash", "-c", script,
                         std::string{STERILD_SOURCE_DIR} + "/deploy/completion.bash", sterilctl} +
               words)
        .out;
  };
  EXPECT_EQ(complete({"sta"}), "status start\n");
  EXPECT_EQ(complete({"start", "q"}), "quick\n");
  EXPECT_EQ(complete({"--json", "start", "--du"}), "--duration\n");
  EXPECT_EQ(complete({"sim", "door", ""}), "open close\n");
}

}  // namespace
}  // namespace sterild::test
