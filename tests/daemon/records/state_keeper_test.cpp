#include "daemon/records/state_keeper.hpp"

#include <sys/stat.h>

#include "tests/support/full_disk.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::records {
namespace {

using cycle::Fault;

struct KeptState : testing::Test {
  test::WholeCabinet& boot(const std::vector<std::string>& changes = {}) { return current.emplace(records, changes); }
  void latch_a_fault() { boot().set_broken(Pin{4}, true).after(1s); }
  void copy_fixture(const std::string& name, const std::string& to) {
    std::filesystem::copy_file(STERILD_SOURCE_DIR "/tests/fixtures/" + name, to);
  }

  void expect_it_lost(const std::string& why) {
    auto& cabinet = boot();
    EXPECT_EQ(cabinet.start(1s), "faulted") << why;
    EXPECT_EQ(cabinet.status().fault, (FaultStatus{Fault::state_lost, false})) << why;
    EXPECT_THAT(cabinet.warnings(), AllOf(HasSubstr(why), HasSubstr("may be worn out")));
    EXPECT_EQ(cabinet.keeper.lamp_age(), std::nullopt) << why;
  }

  void expect_what_schema_1_held() {
    const auto status = current->status();
    EXPECT_EQ(status.fault, (FaultStatus{Fault::dark, false}));
    EXPECT_TRUE(status.last_seen_dark);
    ASSERT_TRUE(status.shows_unfinished());
    EXPECT_EQ(status.cycle->tag.program, "measured");
    EXPECT_EQ(status.cycle->set_dose, Dose{40});
    EXPECT_EQ(status.cycle->exposed, 2048ms);
    EXPECT_EQ(current->keeper.usage(), (Usage{2650ms, 2, 4, WallTime{1'797'752'107'461ms}}));
  }

  test::Scratch scratch;
  std::string records = scratch.path("records.db");
  std::string file = records + ".safety";
  std::optional<test::WholeCabinet> current;
};

TEST_F(KeptState, AFirstStartIsNoFaultAndNorIsTheSecond) {
  for (int start = 0; start < 2; ++start) {
    EXPECT_EQ(boot().warnings(), "");
    EXPECT_EQ(current->status().fault, std::nullopt);
  }
}

TEST_F(KeptState, IsTakenOverFromSchema1AndThenNoLongerNeedsIt) {
  copy_fixture("records-1.db", records);
  boot();
  expect_what_schema_1_held();
  EXPECT_EQ(current->events().size(), 2U) << "no fault is recorded a second time";
  current.reset();
  std::filesystem::remove(records);
  boot();
  expect_what_schema_1_held();
}

TEST_F(KeptState, IsTakenOverFromSchema1WhileSomeoneHoldsItsLock) {
  copy_fixture("records-1.db", records);
  Database holder{records};
  holder.script("BEGIN EXCLUSIVE");
  boot();
  expect_what_schema_1_held();
}

TEST_F(KeptState, TheFileOfVersion1OpensWhole) {
  copy_fixture("safety-1.json", file);
  boot();
  expect_what_schema_1_held();
}

TEST_F(KeptState, NoChangeOfOneBitAndNoCutGoesUnnoticed) {
  const auto text = test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/safety-1.json");
  const auto original = parse_safety_state(text);
  const auto is_refused_or_the_same = [&](const std::string& damaged) {
    try {
      return parse_safety_state(damaged) == original;
    } catch (const std::invalid_argument& /*wrong*/) {
      return true;
    }
  };
  for (std::size_t at = 0; at < text.size(); ++at) {
    EXPECT_TRUE(is_refused_or_the_same(text.substr(0, at))) << at;
    for (unsigned bit = 0; bit < 8; ++bit) {
      auto damaged = text;
      damaged[at] = static_cast<char>(static_cast<unsigned char>(damaged[at]) ^ 1U << bit);
      EXPECT_TRUE(is_refused_or_the_same(damaged)) << damaged;
    }
  }
}

TEST_F(KeptState, AFileThatShouldExistAndCannotBeReadIsAFault) {
  boot();
  for (const auto& [content, why] :
       {std::pair{"", "it is empty"}, {"{\"vers", "it is damaged"}, {R"({"version":2})", "upgrade sterild"}}) {
    scratch.write("records.db.safety", content);
    expect_it_lost(why);
    EXPECT_EQ(test::read_file(file), content) << "it is left alone until there is something to write";
  }
  std::filesystem::remove(file);
  expect_it_lost("the file is missing");
  ASSERT_EQ(::mkfifo(file.c_str(), S_IRUSR | S_IWUSR), 0);
  expect_it_lost("it is not a file");
}

TEST_F(KeptState, OldRecordsThatCannotBeReadAreNoFirstStart) {
  scratch.write("records.db", "");
  expect_it_lost("it is empty");
  expect_it_lost("the file is missing");
  current.reset();
  scratch.write("records.db", std::string(5000, 'x'));
  expect_it_lost("not a database");
}

TEST_F(KeptState, AfterItsLossAckClearsTheFaultAndTheLampsAgeStaysUnknownUntilSomeoneStatesIt) {
  scratch.write("records.db.safety", "rubbish");
  EXPECT_THAT(boot().lcd(), ElementsAre("FAULT: storage  ", "Hold START      "));
  EXPECT_EQ(current->events().at(0)["detail"], "state_unreadable");
  EXPECT_EQ(current->send(cycle::Ack{}), "accepted");
  EXPECT_EQ(test::read_file(file + ".damaged-1"), "rubbish");

  EXPECT_EQ(boot().start(2s), "accepted");
  current->after(3s);
  EXPECT_EQ(boot().keeper.lamp_age(), std::nullopt);
  current->keeper.replace_lamp(1200h);
  current->after(0s);
  EXPECT_EQ(boot().keeper.lamp_age(), 1200h);
  EXPECT_EQ(current->warnings(), "");
}

TEST_F(KeptState, AFaultThatCouldNotBeSavedIsNotForgottenInSilence) {
  boot();
  std::optional<test::FullDisk> full{std::in_place};
  const auto warned = current->set_broken(Pin{4}, true).after(1s).warnings();
  full.reset();
  EXPECT_THAT(warned, HasSubstr("state_not_saved"));
  expect_it_lost("could not save it");
}

// A file that can be neither replaced nor renamed stays where it is, with an empty marker beside it.
TEST_F(KeptState, AFileThatIsMarkedAsOutdatedIsNotTrusted) {
  boot();
  current.reset();
  scratch.write("records.db.safety.outdated", "");
  expect_it_lost("could not save it");

  EXPECT_EQ(current->send(cycle::Ack{}), "accepted");
  current->keeper.replace_lamp(1h);
  EXPECT_EQ(current->after(1s).warnings(), "");
  EXPECT_EQ(boot().start(1s), "accepted");
}

TEST_F(KeptState, IsSavedAsSoonAsTheDiskAllows) {
  boot();
  std::optional<test::FullDisk> full{std::in_place};
  current->set_broken(Pin{4}, true).after(1s);
  full.reset();
  EXPECT_EQ(current->after(5s).warnings(), "");
  EXPECT_EQ(boot().status().fault->fault, Fault::door);
}

TEST_F(KeptState, NobodyHearsOfAFaultBeforeItIsSavedUnlessTheDiskStalls) {
  auto& cabinet = boot();
  cabinet.start(1min);
  cabinet.after(1s).loop.stalled.insert("state");
  EXPECT_FALSE(cabinet.set_broken(Pin{4}, true).after(400ms).lamp());
  EXPECT_EQ(cabinet.status().fault, std::nullopt);
  EXPECT_EQ(cabinet.after(200ms).status().fault->fault, Fault::door);
}

TEST_F(KeptState, ALatchHoldsWhileTheRecordsAreLockedAndCommandsCrowdIn) {
  latch_a_fault();
  Database holder{records};
  holder.script("BEGIN EXCLUSIVE");
  EXPECT_EQ(boot().start(1s), "faulted");
  holder.script("COMMIT");
  current->hang_safety_thread();
  for (int command = 0; command < 200; ++command) current->cabinet().send(cycle::Query{});
  current->after(10s).wake_safety_thread().after(1s);
  EXPECT_EQ(boot().start(1s), "faulted");
}

TEST_F(KeptState, ALampLastSeenDarkIsStillSoAfterARestart) {
  const std::vector<std::string> with_sensor{"sensor: {model: as7331}"};
  boot(with_sensor).simulator.lamp().set(SimulatedLamp::Condition::dead);
  current->start(1s);
  EXPECT_EQ(current->after(6s).send(cycle::Ack{}), "accepted");

  current.emplace(records, with_sensor,
                  [](Simulator& simulator) { simulator.lamp().set_sensor(SimulatedLamp::SensorCondition::vanished); });
  current->start(1s);
  EXPECT_EQ(current->after(6s).outcome(), cycle::Outcome::fault);
}

TEST_F(KeptState, WhatIsTakenOverOnAFullDiskIsWrittenAsSoonAsThereIsRoom) {
  copy_fixture("records-1.db", records);
  std::optional<test::FullDisk> full{std::in_place};
  boot();
  const auto warned = boot().warnings();
  full.reset();
  EXPECT_THAT(warned, HasSubstr("state_not_saved"));
  EXPECT_EQ(current->after(10s).warnings(), "");
  boot();
  expect_what_schema_1_held();
}

TEST_F(KeptState, StrayLightThatHasNotLatchedYetOutlastsARestart) {
  const std::vector<std::string> with_sense{"lamp: {relay: {pin: 17, active: high}, sense: {pin: 22, lit: low}}"};
  boot(with_sense).simulator.lamp().set(SimulatedLamp::Condition::stuck);
  ASSERT_EQ(current->after(600ms).status().fault, std::nullopt);
  current.emplace(records, with_sense, [](Simulator& simulator) { simulator.chip().set_broken(Pin{22}, true); });
  EXPECT_TRUE(current->status().lamp);
  EXPECT_EQ(current->after(3s).status().fault, (FaultStatus{Fault::stuck, true}));
}

TEST_F(KeptState, AStuckRelaysCauseRemainsAfterARestartUntilTheChamberIsSeenDark) {
  SafetyState state;
  state.latched.set(Fault::stuck, true);
  scratch.write("records.db.safety", to_text(state));
  EXPECT_EQ(boot().send(cycle::Ack{}), "accepted") << "with no detector, nothing could ever see it dark";

  scratch.write("records.db.safety", to_text(state));
  current.emplace(records, std::vector<std::string>{"sensor: {model: as7331}"},
                  [](Simulator& simulator) { simulator.lamp().set_sensor(SimulatedLamp::SensorCondition::vanished); });
  EXPECT_EQ(current->send(cycle::Ack{}), "cause_remains");
  current->simulator.lamp().set_sensor(SimulatedLamp::SensorCondition::ok);
  EXPECT_EQ(current->after(2s).send(cycle::Ack{}), "accepted");
}

}  // namespace
}  // namespace sterild::records
