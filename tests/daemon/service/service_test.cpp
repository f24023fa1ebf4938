#include <csignal>

#include "daemon/service/fatal_signals.hpp"
#include "daemon/service/reloader.hpp"
#include "daemon/service/supervisor.hpp"
#include "tests/support/lcd_rig.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

TEST(FatalSignalDeathTest, PutsTheLampOffOnTheWayDown) {
  for (const int number : {SIGSEGV, SIGABRT, SIGBUS, SIGRTMIN}) {
    const auto crash = [number] {
      test::Spy spy;
      test::Scenario cabinet{{}, [&](Simulator& simulator) { simulator.chip().attach(spy, Levels::mask(Pin{17})); }};
      const FatalSignals fatal_signals{cabinet.interlock};
      cabinet.start(1min);
      spy.on_event = [](const mock::LineEvent& event) { std::cerr << (event.lowers(Pin{17}) ? "relay lowered" : ""); };
      static_cast<void>(std::raise(number));
    };
    EXPECT_EXIT(crash(), testing::KilledBySignal(number), "relay lowered");
  }
}

TEST(FatalSignal, NothingLightsTheLampAfterIt) {
  test::Scenario cabinet;
  cabinet.interlock.kill_lamp();
  cabinet.start(1min);
  EXPECT_EQ(cabinet.simulator.relay().starts, 0U);
}

struct Supervision : testing::Test {
  test::Scenario cabinet;
  std::vector<std::string> told;
  ServiceManager manager{[this](const std::string& message) { told.push_back(message); }, 4s};
};

TEST_F(Supervision, SaysReadyThenEachChangeAndFeedsTheWatchdog) {
  const Supervisor supervisor{manager, cabinet.loop, cabinet.cabinet(), cabinet.link};
  cabinet.after(1500ms).start(1s);
  cabinet.after(1s);
  EXPECT_THAT(told, ElementsAre("STATUS=idle, lamp off, door closed", "READY=1", "WATCHDOG=1",
                                "STATUS=starting, lamp off, door closed", "STATUS=running, lamp ON, door closed",
                                "WATCHDOG=1", "STATUS=done, lamp off, door closed"));
}

TEST_F(Supervision, AsksForMoreTimeToStopOnlyForLightWithTheRelayOff) {
  const auto notices_of_a_stop = [&](bool relay_fails, SimulatedLamp::Condition lamp) {
    test::Scenario sensing{{"lamp: {relay: {pin: 17, active: high}, min_off: 0s, sense: {pin: 22, lit: low}}"}};
    const Supervisor supervisor{manager, sensing.loop, sensing.cabinet(), sensing.link};
    sensing.start(1min);
    sensing.simulator.lamp().set(lamp);
    sensing.after(1s).set_broken(Pin{17}, relay_fails);
    told.clear();
    sensing.send(cycle::Shutdown{});
    sensing.after(1s);
    EXPECT_THAT(told, Contains(StartsWith("STOPPING=1\n")));
    return told;
  };
  const auto extension = Contains(HasSubstr("EXTEND_TIMEOUT_USEC=75000000\n"));
  EXPECT_THAT(notices_of_a_stop(false, SimulatedLamp::Condition::stuck), extension);
  EXPECT_THAT(notices_of_a_stop(false, SimulatedLamp::Condition::ok), Not(extension));
  EXPECT_THAT(notices_of_a_stop(true, SimulatedLamp::Condition::stuck), Not(extension));
}

TEST_F(Supervision, ASafetyThreadThatHangsStarvesTheWatchdog) {
  const Supervisor supervisor{manager, cabinet.loop, cabinet.cabinet(), cabinet.link};
  cabinet.start(1min);
  // A hang shows only once the thread has missed its next look at the door.
  cabinet.after(1800ms).hang_safety_thread().after(600ms);
  told.clear();
  cabinet.after(1min);
  EXPECT_THAT(told, Not(Contains("WATCHDOG=1")));
}

struct Reload : testing::Test {
  Reloader::Result reload(const std::vector<std::string>& changes) {
    yaml = test::cabinet_yaml(changes);
    std::optional<Reloader::Answer> answer;
    reloader.reload([&](const Reloader::Answer& given) { answer = given; });
    cabinet.after(0s);
    if (const auto* refused = std::get_if<Refused>(&answer.value())) throw Refused{*refused};
    return std::get<Reloader::Result>(*answer);
  }

  test::Scenario cabinet;
  std::string yaml;
  Reloader reloader{cabinet.settings, [this] { return settings::load_text(yaml, "s.yaml"); }, cabinet.appliance,
                    cabinet.loop, cabinet.log};
};

TEST_F(Reload, AppliesProgramsAndLanguageAndLightsNothing) {
  cabinet.press_program();
  const auto result = reload({"programs: {only: {duration: 2m}}", "language: id"});
  EXPECT_TRUE(result.applied);
  EXPECT_THAT(result.needs_restart, IsEmpty());
  EXPECT_THAT(cabinet.after(1min).lcd(), ElementsAre("Siap       02:00", "only            "));
  EXPECT_EQ(cabinet.simulator.relay().starts, 0U);
}

TEST(OledReload, ANewDimAfterAppliesAtOnce) {
  const std::string oled = "displays: [{name: a, model: ssd1306, brightness: 200, dim_after: ";
  test::Scenario cabinet{{oled + "1s}]"}};
  Reloader reloader{cabinet.settings,
                    [&] { return settings::load_text(test::cabinet_yaml({oled + "1h}]"}), "s.yaml"); },
                    cabinet.appliance, cabinet.loop, cabinet.log};
  EXPECT_EQ(cabinet.after(1min).bus_simulator.model(0).glass().brightness, 4);
  reloader.reload([](const Reloader::Answer& /*answer*/) {});
  EXPECT_EQ(cabinet.after(1min).bus_simulator.model(0).glass().brightness, 200);
}

TEST_F(Reload, WaitsForTheCycleUnderWay) {
  cabinet.start({.program = "quick"});
  EXPECT_FALSE(reload({"programs: {quick: {duration: 1s}}", "language: id"}).applied);
  EXPECT_THAT(cabinet.after(2s).lcd()[0], StartsWith("UV-C ON!"));
  EXPECT_EQ(cabinet.after(5s).relay_time(), 5s);
  EXPECT_THAT(cabinet.lcd()[0], StartsWith("Selesai"));
}

TEST_F(Reload, SaysWhatNeedsARestartAndLeavesThatAlone) {
  EXPECT_THAT(reload({"lamp: {relay: {pin: 22, active: high}}", "door: none", "displays: []"}).needs_restart,
              ElementsAre("lamp", "door", "displays"));
  EXPECT_EQ(cabinet.status().warnings.at(0).code, "restart_needed");
  EXPECT_EQ(cabinet.open_door().start(1s), "door_open");
  reload({});
  EXPECT_THAT(cabinet.status().warnings, IsEmpty());
}

TEST_F(Reload, KeepsTheOldSettingsIfTheNewAreBad) {
  EXPECT_THAT(error_of([&] { reload({"programs: {a: {duration: 1}}"}); }), HasSubstr("needs a unit"));
  EXPECT_EQ(cabinet.start({.program = "quick"}), "accepted");
}

TEST_F(Reload, FromAStalledDiskHoldsUpNoStop) {
  cabinet.start(1min);
  cabinet.loop.stalled.insert("reload");
  yaml = test::cabinet_yaml();
  int answers = 0;
  for (int ask = 0; ask < 3; ++ask) reloader.reload([&](const Reloader::Answer& /*answer*/) { ++answers; });
  EXPECT_EQ(cabinet.after(1s).send(cycle::Stop{}), "accepted");
  EXPECT_EQ(answers, 0);
  cabinet.loop.stalled.clear();
  cabinet.after(1s);
  EXPECT_EQ(answers, 3);
}

}  // namespace
}  // namespace sterild
