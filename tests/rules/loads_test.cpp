// A result belongs to the load, and a request to what was on show.

#include "daemon/service/reloader.hpp"
#include "tests/support/recording_peer.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::test {
namespace {

using cycle::Outcome;

struct Loads : testing::Test {
  WholeCabinet& boot(const std::vector<std::string>& wanted = {}) {
    changes = wanted;
    return restart();
  }
  WholeCabinet& restart() {
    reloader.reset();
    cabinet.reset();
    return cabinet.emplace(scratch.path("records.db"), changes);
  }
  WholeCabinet& stop_short(const StartRequest& request) {
    EXPECT_EQ(cabinet->start(request), "accepted");
    cabinet->after(1s).send(cycle::Stop{});
    cabinet->after(1s);
    return *cabinet;
  }
  void complete(const StartRequest& request) {
    EXPECT_EQ(cabinet->start(request), "accepted");
    EXPECT_EQ(cabinet->after(11min).outcome(), Outcome::completed);
  }
  void reload() {
    if (!reloader)
      reloader.emplace(
          cabinet->settings, [this] { return settings::load_text(cabinet_yaml(changes), "s.yaml"); },
          cabinet->appliance, cabinet->loop, cabinet->log);
    reloader->reload([](const Reloader::Answer& /*answer*/) {});
    cabinet->after(0s);
  }
  [[nodiscard]] bool says_not_finished() { return cabinet->after(100ms).lcd()[0].starts_with("NOT FINISHED"); }
  [[nodiscard]] StartRequest hold_for_test() {
    EXPECT_FALSE(cabinet->cabinet().hold_for_test(tester));
    return {.duration = 1min, .by = {.connection = tester.get()}};
  }

  const std::vector<std::string> dosing{
      "sensor: {model: as7331}",
      "programs: {small: {dose: 1mJ/cm2}, tools: {dose: 100mJ/cm2, max_duration: 3m}, quick: {duration: 5s}}"};
  Scratch scratch;
  std::vector<std::string> changes;
  std::optional<WholeCabinet> cabinet;
  std::optional<Reloader> reloader;
  std::shared_ptr<RecordingPeer> tester = std::make_shared<RecordingPeer>();
};

TEST_F(Loads, ASelfTestLeavesNoNotFinishedAndIsNeverOfferedAgain) {
  boot(dosing).press_program();
  stop_short(hold_for_test());
  cabinet->cabinet().end_test();
  EXPECT_FALSE(says_not_finished());
  EXPECT_EQ(cabinet->press_start().status().cycle->set_dose, Dose{100});
}

TEST_F(Loads, ASelfTestThatAPowerCutEndsLeavesNoneEither) {
  boot().start(hold_for_test());
  cabinet->after(1s);
  restart();
  EXPECT_FALSE(says_not_finished());
}

TEST_F(Loads, ASelfTestDoesNotTakeThePlaceOfAnUnfinishedLoad) {
  boot();
  stop_short({.duration = 20min, .label = "tray"});
  stop_short(hold_for_test());
  cabinet->cabinet().end_test();
  EXPECT_TRUE(says_not_finished());
  EXPECT_EQ(cabinet->press_start().status().cycle->set, 20min);
  EXPECT_EQ(cabinet->status().cycle->tag.label, "tray");
}

TEST_F(Loads, ASelfTestsLampIsNotLitOnceItsClientHasGone) {
  boot({"lamp: {relay: {pin: 17, active: high}, min_off: 3s}"}).start(hold_for_test());
  cabinet->after(*cabinet->status().lights_in - 1ms);
  tester.reset();
  EXPECT_EQ(cabinet->after(1min).simulator.relay().starts, 0U);
}

TEST_F(Loads, AShorterCycleDoesNotEndNotFinished) {
  boot();
  stop_short({.program = "toothbrush", .label = "tray"});
  complete({.duration = 4s});
  EXPECT_EQ(cabinet->status().phase, cycle::Phase::idle);
  EXPECT_TRUE(says_not_finished());
  restart();
  EXPECT_TRUE(says_not_finished());

  const auto again = *cabinet->after(1s).press_start().status().cycle;
  EXPECT_EQ(std::tuple(again.set, again.tag.program, again.tag.label), std::tuple(10min, "toothbrush", "tray"));
  EXPECT_THAT(cabinet->after(11min).lcd()[0], StartsWith("Done"));
}

TEST_F(Loads, AShorterCycleThatEndsShortDoesNotLessenWhatTheLoadIsOwed) {
  for (const bool cuts_power : {false, true}) {
    boot({"programs: {quick: {duration: 5s}}"});
    stop_short({.duration = 10min}).start(4s);
    cabinet->after(1s);
    cuts_power ? void(restart()) : void(cabinet->send(cycle::Stop{}));
    EXPECT_EQ(cabinet->after(1s).press_start().status().cycle->set, 10min);
    cabinet->after(11min);
  }
}

TEST_F(Loads, OnlyAtLeastThatDoseEndsAnUnfinishedDose) {
  boot(dosing);
  stop_short({.program = "tools"});
  for (const auto& lesser : {StartRequest{.program = "small"}, StartRequest{.program = "quick"}}) {
    complete(lesser);
    EXPECT_TRUE(says_not_finished());
  }
  complete({.duration = 5min});  // which measures several times the dose
  EXPECT_FALSE(says_not_finished());
}

TEST_F(Loads, OfATimeAndADoseBothAreOwedAndNeitherProgramLendsItsName) {
  boot(dosing);
  stop_short({.duration = 5min});
  stop_short({.program = "tools"}).press_start();
  EXPECT_EQ(cabinet->status().cycle->tag.program, std::nullopt);
  EXPECT_EQ(cabinet->after(6min).status().cycle->proven, 5min);
  EXPECT_EQ(cabinet->status().phase, cycle::Phase::done);
}

TEST_F(Loads, TheSameCycleAgainKeepsItsMaxDurationThoughItsProgramHasGone) {
  boot(dosing);
  stop_short({.program = "tools"});
  boot({dosing[0], "programs: {small: {dose: 1mJ/cm2}}"}).simulator.lamp().set(SimulatedLamp::Condition::ok, 10);
  EXPECT_EQ(cabinet->after(1s).press_start().after(1h).status().cycle->reason, cycle::Reason::max_duration);
  EXPECT_EQ(cabinet->relay_time(), 3min);
}

TEST_F(Loads, ADoorThatOpensDuringTheWaitForDarknessLeavesNoDoneForTheNextLoad) {
  boot({"sensor: {model: as7331}"}).start(1s);
  cabinet->after(500ms).simulator.lamp().set(SimulatedLamp::Condition::stuck);
  cabinet->after(1s).open_door().close_door().simulator.lamp().set(SimulatedLamp::Condition::ok);
  EXPECT_EQ(cabinet->after(1s).outcome(), Outcome::completed);
  EXPECT_EQ(cabinet->status().phase, cycle::Phase::idle);
}

TEST_F(Loads, AReloadKeepsTheChosenProgram) {
  boot({"programs: {short: {duration: 2s}, long: {duration: 30m}}"}).press_program();
  reload();
  changes = {"programs: {short: {duration: 2s}, other: {duration: 3s}, long: {duration: 30m}}"};
  reload();
  EXPECT_EQ(cabinet->press_start().status().cycle->set, 30min);
}

TEST_F(Loads, APressRunsWhatWasOnShowWhenItBegan) {
  const auto start = boot({"programs: {short: {duration: 2s}, long: {duration: 30m}}"}).settings.buttons.start;
  cabinet->press_program().set_button(start, true).after(100ms);
  changes = {"programs: {short: {duration: 2s}}"};
  reload();
  EXPECT_EQ(cabinet->set_button(start, false).after(100ms).status().cycle->set, 30min);
}

TEST_F(Loads, APressStartsNothingIfACycleHasComeAndGoneSinceItBegan) {
  const auto start = boot().settings.buttons.start;
  cabinet->set_button(start, true).after(100ms).start(30min);
  cabinet->send(cycle::Stop{});
  EXPECT_FALSE(cabinet->after(1s).set_button(start, false).after(100ms).lamp());
}

TEST_F(Loads, AHoldOfStartAcknowledgesNoFaultThatCameAfterItBegan) {
  const auto start = boot({"guards: {e-stop: {pin: 19, safe: low, trip: fault}}"}).settings.buttons.start;
  cabinet->set_button(start, true).after(500ms).set_guard("e-stop", false).after(100ms).set_guard("e-stop", true);
  EXPECT_EQ(cabinet->after(3s).set_button(start, false).after(1s).status().phase, cycle::Phase::fault);
  EXPECT_EQ(cabinet->press_start(3s).status().phase, cycle::Phase::idle);
}

TEST_F(Loads, AHoldOfStartClearsNoNotFinishedThatCameAfterItBegan) {
  const auto start = boot().settings.buttons.start;
  cabinet->set_button(start, true).after(500ms).start(1min);
  cabinet->after(100ms).send(cycle::Stop{});
  cabinet->after(3s).set_button(start, false);
  EXPECT_TRUE(says_not_finished());
}

}  // namespace
}  // namespace sterild::test
