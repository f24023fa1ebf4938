#include <fcntl.h>
#include <sched.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "tests/system/daemon_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

using Daemon = DaemonFixture;

TEST_F(Daemon, AStopSignalPutsTheLampOffFirstAndTheWaiterHearsOfIt) {
  for (const int signal : {SIGTERM, SIGINT, SIGQUIT}) {
    boot();
    Process waiter{ctl_command({"--json", "start", "--wait"})};
    ASSERT_TRUE(reaches("running"));
    daemon->signal(signal);

    const auto finished = daemon->wait();
    EXPECT_EQ(finished.code, 0);
    EXPECT_LT(finished.err.find("lamp off"), finished.err.find("shutting down"));
    EXPECT_FALSE(std::filesystem::exists(socket));

    const auto waited = waiter.wait();
    EXPECT_EQ(waited.code, 1);
    EXPECT_THAT(waited.out, AllOf(HasSubstr(R"("lamp":false)"), HasSubstr(R"("outcome":"interrupted")")));
  }
}

TEST_F(Daemon, CtrlZDoesNotFreezeItWithTheLampOn) {
  boot();
  json({"start", "--duration", "1s"});
  daemon->signal(SIGTSTP);
  EXPECT_TRUE(reaches("done"));
}

TEST_F(Daemon, ALampThatCannotBePutOffMakesTheExitAFailure) {
  boot();
  light();
  json({"sim", "break", "relay"});
  const auto finished = stop_daemon();
  EXPECT_EQ(finished.code, 1);
  EXPECT_THAT(finished.err, HasSubstr("the lamp may be on"));
}

TEST_F(Daemon, ASecondOneIsRefusedAndDoesNotDisturbTheFirst) {
  boot();
  light();
  const auto same_socket = run({sterild, "--simulate", "--socket", socket});
  EXPECT_EQ(same_socket.code, 1);
  EXPECT_THAT(same_socket.err, HasSubstr("another sterild is already using the socket"));
  const auto same_state =
      run({sterild, "--simulate", "--socket", scratch.path("other"), "--state-dir", scratch.path("state")});
  EXPECT_EQ(same_state.code, 1);
  EXPECT_THAT(same_state.err, HasSubstr("another sterild is already using the state directory"));
  EXPECT_TRUE(lamp());
}

TEST_F(Daemon, AStaleSocketIsNoObstacleAndARestartLightsNothing) {
  boot();
  light();
  daemon->signal(SIGKILL);
  daemon->wait();
  ASSERT_TRUE(std::filesystem::exists(socket));
  boot();
  EXPECT_EQ(json({"status"})["state"], "idle");
  EXPECT_EQ(json({"sim", "show"})["relay"]["starts"], 0);
}

TEST_F(Daemon, AFileWhereTheSocketShouldGoIsLeftAlone) {
  scratch.write("control.sock", "precious");
  EXPECT_THAT(run(daemon_command()).err, HasSubstr("is not a socket"));
  EXPECT_EQ(read_file(socket), "precious");
}

TEST_F(Daemon, BadSettingsExit78BeforeAnythingIsTouched) {
  for (const auto& extra : {Arguments{}, Arguments{"--check"}}) {
    const auto finished = run(daemon_command({"buzzer: {pin: 17}", "langauge: en"}) + extra);
    EXPECT_EQ(finished.code, 78);
    EXPECT_THAT(finished.err,
                AllOf(HasSubstr("sterild.yaml:4:15: buzzer.pin"), HasSubstr("did you mean \"language\"?")));
  }
  EXPECT_EQ(run(daemon_command() + Arguments{"--check"}).code, 0);
  EXPECT_FALSE(std::filesystem::exists(scratch.path("state")));
}

TEST_F(Daemon, AChipThatIsNotThereIsExplained) {
  const auto config = scratch.write("real.yaml", cabinet_yaml({"gpio: {chip: " + scratch.path("gpiochip0") + "}"}));
  const auto finished = run({sterild, "--config", config, "--socket", socket, "--state-dir", scratch.path()});
  EXPECT_EQ(finished.code, 1);
  EXPECT_THAT(finished.err, HasSubstr("set gpio.chip"));
}

TEST_F(Daemon, TheSimulatorNeedsNoArgumentsAndKeepsToItsOwnSocket) {
  socket = scratch.path("sterild-simulator-" + std::to_string(::geteuid()) + "/control.sock");
  launch({"env", "-u", "STERILD_SOCKET", "XDG_RUNTIME_DIR=" + scratch.path(), sterild, "--simulate"});
  EXPECT_THAT(run({"env", "STERILD_SOCKET=" + socket, sterilctl, "programs"}).out, HasSubstr("demo"));
}

TEST_F(Daemon, ItsThreadsAreRealTimeOrElseItSaysSo) {
  boot();
  std::map<std::string, int> policies;
  for (const auto& task : std::filesystem::directory_iterator{daemon->proc("task")}) {
    policies[read_file(task.path() / "comm")] = ::sched_getscheduler(std::stoi(task.path().filename()));
  }
  const bool warned = to_line(json({"status"})["warnings"]).find("no_realtime") != std::string::npos;
  EXPECT_EQ(policies.at("safety\n"), warned ? SCHED_OTHER : SCHED_FIFO);
  EXPECT_EQ(policies.at("sterild\n"), SCHED_OTHER);
}

TEST_F(Daemon, WithoutRealTimeRightsItRunsOnAndSaysSo) {
  const auto drop_capabilities =
      ::geteuid() == 0 ? Arguments{"setpriv", "--bounding-set=-sys_nice,-ipc_lock", "--inh-caps=-all"} : Arguments{};
  launch(Arguments{"prlimit", "--rtprio=0", "--memlock=0"} + drop_capabilities + daemon_command());
  auto status = json({"start", "--duration", "1s", "--wait"});
  EXPECT_EQ(status["warnings"][0]["code"], "no_realtime");
  EXPECT_THAT(daemon->err(), HasSubstr("without real-time scheduling"));
}

TEST_F(Daemon, ABlockedLogDelaysNeitherTheCycleNorTheSocketNorTheExit) {
  const auto fifo = scratch.path("log");
  ASSERT_EQ(::mkfifo(fifo.c_str(), S_IRUSR | S_IWUSR), 0);
  const hal::FileDescriptor never_read{::open(fifo.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC)};
  while (::write(never_read.get(), "x", 1) == 1) {
  }
  launch(Arguments{"sh", "-c", R"(exec "$@" 2> "$0")", fifo} + daemon_command());

  const RawClient client{socket};
  for (int i = 0; i < 400; ++i) {
    for (const std::string state : {"open", "close"}) {
      client.send(R"({"jsonrpc":"2.0","id":1,"method":"sim.door","params":{"state":")" + state + "\"}}\n");
      client.read_line();
    }
  }
  EXPECT_EQ(json({"start", "--duration", "1s", "--wait"})["outcome"], "completed");
}

}  // namespace
}  // namespace sterild::test
