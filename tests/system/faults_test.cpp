// Faults put into the running daemon. Each must leave the lamp safe, be told once, and pass when its cause does.

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <list>

#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"
#include "tests/system/daemon_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

struct Faults : DaemonFixture {
  using Resource = decltype(RLIMIT_FSIZE);

  // Returns the limit that it replaces.
  rlim_t set_limit(Resource resource, rlim_t value) const {
    rlimit limit{};
    EXPECT_EQ(::prlimit(daemon->id(), resource, nullptr, &limit), 0);
    const auto before = std::exchange(limit.rlim_cur, value);
    EXPECT_EQ(::prlimit(daemon->id(), resource, &limit, nullptr), 0);
    return before;
  }

  void expect_told_once(const std::string& text) const {
    EXPECT_TRUE(eventually([&] { return logged(text) > 0; })) << daemon->err();
    EXPECT_EQ(logged(text), 1) << daemon->err();
  }

  void expect_a_whole_cycle() const {
    EXPECT_EQ(json({"start", "--duration", "1s", "--wait"})["outcome"], "completed");
  }
  int relay_starts() const { return json({"sim", "show"})["relay"]["starts"]; }

  const std::string every_line =
      "lamp: {relay: {pin: 17, active: high}, min_off: 0s, heartbeat: {pin: 27, hold: 10s}, sense: {pin: 22, lit: "
      "low}}";
};

TEST_F(Faults, AFailingLineThatGuardsTheLampLatchesAFault) {
  boot({every_line});
  for (const auto& [part, fault] :
       {std::pair{"door", "door_unreadable"}, {"heartbeat", "heartbeat_failed"}, {"sense", "lamp_dark"}}) {
    light();
    json({"sim", "break", part});
    ASSERT_TRUE(reaches("fault")) << part;
    EXPECT_FALSE(lamp()) << part;
    expect_told_once(std::string{"fault "} + fault);
    json({"sim", "mend", part});
    EXPECT_EQ(json({"ack"})["state"], "idle") << part;
  }
  expect_told_once("warning: the light sense line can't be read");
  EXPECT_EQ(relay_starts(), 3);
  expect_a_whole_cycle();
}

TEST_F(Faults, ARelayThatFailsIsNotSaidToBeOffUntilItIs) {
  boot({every_line});
  light();
  json({"sim", "break", "relay"});
  EXPECT_EQ(json({"stop"})["lamp"], true);
  EXPECT_EQ(json({"sim", "mend", "relay"})["lamp"], false);
  EXPECT_FALSE(lamp());
  expect_told_once("fault relay_failed");
  json({"ack"});
  expect_a_whole_cycle();
}

TEST_F(Faults, ThePanelMarksALampThatShinesWithItsRelayOff) {
  boot({every_line});
  EXPECT_EQ(json({"panel"})["lamp"], false);
  json({"sim", "lamp", "stuck"});
  EXPECT_TRUE(eventually([&] { return json({"panel"})["lamp"] == true; }));
  EXPECT_EQ(relay_starts(), 0);
}

TEST_F(Faults, ARelayThatSticksAsTheDaemonStopsIsLatched) {
  const std::string sensing =
      "lamp: {relay: {pin: 17, active: high}, min_off: 0s, sense: {pin: 22, lit: low}, afterglow: 100ms}";
  boot({sensing});
  light();
  json({"sim", "lamp", "stuck"});
  const auto finished = stop_daemon();
  EXPECT_EQ(finished.code, 0);
  EXPECT_THAT(finished.err, HasSubstr("fault relay_stuck"));
  boot({sensing});
  EXPECT_EQ(json({"status"})["fault"]["code"], "relay_stuck");
}

TEST_F(Faults, AnyOtherFailingLineIsAWarningAndCyclesGoOn) {
  boot();
  for (const auto* part : {"buzzer", "start", "program", "displays"}) json({"sim", "break", part});
  for (const auto* button : {"start", "program"}) json({"sim", "press", button});
  EXPECT_EQ(relay_starts(), 0);
  expect_a_whole_cycle();
  for (const auto* message :
       {"the buzzer's line", "the start button's line", "the program button's line", "display \"front\""})
    expect_told_once(std::string{"warning: "} + message);

  for (const auto* part : {"buzzer", "start", "program", "displays"}) json({"sim", "mend", part});
  for (const auto* code : {"buzzer", "start_button", "program_button"}) EXPECT_TRUE(warns_of(code, false)) << code;
  EXPECT_TRUE(shows("Done"));
}

TEST_F(Faults, AFullDisk) {
  boot();
  const auto usual = set_limit(RLIMIT_FSIZE, 4096);  // which leaves room for the log
  expect_a_whole_cycle();
  expect_told_once("warning: records are not being saved");
  set_limit(RLIMIT_FSIZE, usual);
  EXPECT_TRUE(warns_of("records_not_saved", false));
  EXPECT_EQ(json({"history"})["cycles"][0]["outcome"], "completed");
}

// SQLite opens a journal that it finds, and opening a pipe waits for its other end.
TEST_F(Faults, AStalledDisk) {
  boot();
  const auto journal = scratch.path("state/simulated-records.db-journal");
  ASSERT_EQ(::mkfifo(journal.c_str(), S_IRUSR | S_IWUSR), 0);
  expect_a_whole_cycle();
  expect_told_once("warning: records are not being saved (the disk does not answer)");

  std::filesystem::rename(journal, scratch.path("pipe"));
  const hal::FileDescriptor other_end{::open(scratch.path("pipe").c_str(), O_RDWR | O_CLOEXEC)};
  EXPECT_TRUE(warns_of("records_not_saved", false));
  EXPECT_EQ(json({"history"})["cycles"][0]["outcome"], "completed");
}

TEST_F(Faults, ASensorReadThatHangs) {
  boot({"lamp: {relay: {pin: 17, active: high}, min_off: 0s, max_on: 3s}", "programs: {a: {dose: 1000mJ/cm2}}",
        "sensor: {model: as7331}"});
  light();
  ASSERT_TRUE(eventually([&] { return json({"status"})["dose_mj_cm2"] > 0; }));
  json({"sim", "sensor", "hung"});
  ASSERT_TRUE(reaches("idle"));
  EXPECT_EQ(json({"status"})["reason"], "max_on");
  expect_told_once("warning: the UV sensor gives no dose: it does not answer");
  json({"sim", "sensor", "ok"});
  EXPECT_TRUE(warns_of("sensor", false));
}

TEST_F(Faults, ATftThatBabbles) {
  boot({"displays: [{name: touch, model: fsd043, port: x}]"});
  const auto is_ok = [&] { return json({"status"})["displays"][0]["ok"] == true; };
  ASSERT_TRUE(eventually(is_ok));
  json({"sim", "tft", "babble"});
  ASSERT_TRUE(eventually([&] { return !is_ok(); }));
  expect_a_whole_cycle();
  expect_told_once("making no sense");
  EXPECT_EQ(relay_starts(), 1);
  json({"sim", "tft", "restart"});
  EXPECT_TRUE(eventually(is_ok));
}

TEST_F(Faults, ExhaustedDescriptorsKeepOutNeitherStopNorTheRecords) {
  boot();
  light();
  const auto usual = set_limit(RLIMIT_NOFILE, static_cast<rlim_t>(daemon->descriptors()) + 20);
  {
    std::list<RawClient> crowd;
    for (int i = 0; i < 100; ++i) crowd.emplace_back(socket);
    EXPECT_EQ(json({"stop"})["lamp"], false);
    EXPECT_EQ(json({"history"})["cycles"][0]["outcome"], "stopped");
    expect_told_once("warning: file descriptors are running out");
  }
  set_limit(RLIMIT_NOFILE, usual);
  EXPECT_TRUE(warns_of("descriptors", false));
  EXPECT_EQ(logged("records are not being saved"), 0);
}

TEST_F(Faults, ABouncingDoorAndBurstsOfFalseEdgesSwitchTheRelayOnce) {
  boot();
  light();
  const RawClient client{socket};
  const auto ask = [&](const std::string& method, const std::string& params) {
    client.send(request(method, params));
    client.read_line();
  };
  for (int pulse = 0; pulse < 500; ++pulse) ask("sim.glitch", "{}");
  EXPECT_TRUE(lamp());
  EXPECT_EQ(json({"status"})["door_noise"], 500);
  EXPECT_LE(logged("noise on the door line"), 9);

  for (int bounce = 0; bounce < 200; ++bounce)
    ask("sim.door", bounce % 2 == 0 ? R"({"state":"open"})" : R"({"state":"close"})");
  EXPECT_FALSE(lamp());
  EXPECT_EQ(relay_starts(), 1);
  expect_told_once("paused by the door");
  ASSERT_TRUE(eventually([&] { return ctl({"resume"}).code == 0; }));
  EXPECT_TRUE(reaches("running"));
}

TEST_F(Faults, AButtonThatSticksMidCycleStopsIt) {
  boot({"buttons: {start: {pin: 5}, long_press: 500ms}"});
  light();
  json({"sim", "press", "start", "--hold", "10s"});
  expect_told_once("warning: the start button seems stuck");
  EXPECT_TRUE(warns_of("start_button", false));
  EXPECT_EQ(json({"status"})["outcome"], "stopped");
  EXPECT_EQ(relay_starts(), 1);
}

}  // namespace
}  // namespace sterild::test
