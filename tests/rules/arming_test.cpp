// Arming for a remote start, by example. The referee judges it at large.

#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::test {
namespace {

struct Arming : testing::Test {
  WholeCabinet& boot(const std::vector<std::string>& changes = {}) {
    cabinet.reset();
    return cabinet.emplace(scratch.path("records.db"), changes);
  }
  Scenario::Verdict start_remotely() {
    const auto foretold = cabinet->status().remote_refusal.value_or("accepted");
    auto verdict = cabinet->start({.duration = 1s, .by = {.means = "web", .is_remote = true, .name = "Ana's phone"}});
    EXPECT_EQ(verdict, foretold);
    return verdict;
  }
  [[nodiscard]] bool is_armed() { return cabinet->status().armed_for.has_value(); }

  Scratch scratch;
  std::optional<WholeCabinet> cabinet;
};

TEST_F(Arming, AllowsOneStartWhoseRecordNamesWhoAsked) {
  boot();
  EXPECT_EQ(start_remotely(), "not_armed");
  EXPECT_EQ(cabinet->send(cycle::Arm{}), "accepted");
  EXPECT_THAT(cabinet->after(1s).lcd(), ElementsAre(StartsWith("Ready"), "Armed 14:59     "));
  EXPECT_EQ(start_remotely(), "accepted");
  EXPECT_EQ(cabinet->after(2s).relay_time(), 1s);
  EXPECT_EQ(start_remotely(), "not_armed");
  EXPECT_EQ(cabinet->cycles()[0]["started_by"], "web");
  EXPECT_EQ(cabinet->cycles()[0]["user"], "Ana's phone");
}

TEST_F(Arming, EndsWithAnythingThatMayHaveChangedTheCabinet) {
  const std::vector<std::string> changes{"guards: {lid: {pin: 19, safe: low}}", "remote: {arm_for: 1m}"};
  const std::map<std::string, std::function<void()>> endings{
      {"the door", [&] { cabinet->open_door().close_door(); }},
      {"a lost edge", [&] { cabinet->after(1s).open_door(mock::EdgeReport::lost).after(5ms); }},
      {"a guard", [&] { cabinet->set_guard("lid", false).set_guard("lid", true); }},
      {"a stall", [&] { cabinet->freeze_for(751ms).after(0s); }},
      {"arm_for", [&] { cabinet->after(1min); }},
      {"stop", [&] { cabinet->send(cycle::Stop{}); }},
      {"pause", [&] { cabinet->send(cycle::Pause{}); }},
      {"disarm", [&] { cabinet->send(cycle::Disarm{}); }},
      {"START held", [&] { cabinet->press_start(3s); }},
      {"a start at the cabinet", [&] { cabinet->start(1s), cabinet->after(2s); }},
      {"a restart", [&] { boot(changes); }}};
  for (const auto& [name, happen] : endings) {
    ASSERT_EQ(boot(changes).send(cycle::Arm{}), "accepted");
    happen();
    EXPECT_FALSE(is_armed()) << name;
    cabinet->close_door();
    EXPECT_EQ(start_remotely(), "not_armed") << name;
  }
}

TEST_F(Arming, IsRefusedWhereAStartWouldBe) {
  EXPECT_EQ(boot().open_door().send(cycle::Arm{}), "door_open");
  EXPECT_EQ(start_remotely(), "door_open");
  cabinet->close_door().start(1min);
  EXPECT_EQ(cabinet->after(1s).send(cycle::Arm{}), "busy");
  EXPECT_EQ(cabinet->set_broken(Pin{4}, true).after(1s).send(cycle::Arm{}), "faulted");
}

TEST_F(Arming, NeverAndAlwaysHaveNothingToArm) {
  EXPECT_EQ(boot({"remote: {start: never}"}).send(cycle::Arm{}), "not_allowed");
  EXPECT_EQ(start_remotely(), "not_allowed");
  EXPECT_EQ(boot({"remote: {start: always}"}).send(cycle::Arm{}), "not_allowed");
  EXPECT_EQ(start_remotely(), "accepted");
  EXPECT_THAT(error_of([&] { boot({"remote: {start: always}", "door: none"}); }), HasSubstr("no door switch guards"));
}

TEST_F(Arming, HoldingProgramArmsAndLeavesTheChoiceOfProgram) {
  const auto& button = boot().settings.buttons.program;
  const auto selected = cabinet->status().selected.name;
  cabinet->set_button(button, true).after(1s).open_door().close_door().after(2s).set_button(button, false).after(1s);
  EXPECT_FALSE(is_armed()) << "the door moved during the press";
  cabinet->set_button(button, true).after(3s).set_button(button, false).after(1s);
  EXPECT_TRUE(is_armed());
  EXPECT_EQ(cabinet->status().selected.name, selected);
}

TEST_F(Arming, HoldingProgramOnTheTouchScreenArmsToo) {
  boot({"displays: [{name: touch, model: fsd043, port: x}]"});
  const auto hold = [&](const std::string& button, Duration time) {
    auto& module = *cabinet->tft.model;
    module.press(std::ranges::find(module.flash(), button + ".area", &lt7688::StoredItem::field)->box.corner,
                 cabinet->loop.now());
    cabinet->tft.pump();
    cabinet->after(time);
    module.lift(cabinet->loop.now());
    cabinet->tft.pump();
    cabinet->after(1s);
    return is_armed();
  };
  cabinet->after(5s);
  EXPECT_FALSE(hold("program", 1s));
  EXPECT_FALSE(hold("program", 9s));
  EXPECT_TRUE(hold("program", 2500ms));
  EXPECT_FALSE(hold("stop", 100ms));
}

TEST_F(Arming, ShowsInPlaceOfOwnTextButLeavesNotFinishedOnShow) {
  boot().appliance.screens().put(0, {displays::TextFrame{U"mine"}});
  cabinet->send(cycle::Arm{});
  EXPECT_THAT(cabinet->lcd()[1], StartsWith("Armed"));
  cabinet->start(1min);
  cabinet->after(1s).send(cycle::Stop{});
  cabinet->send(cycle::Arm{});
  EXPECT_THAT(cabinet->lcd(), ElementsAre(StartsWith("NOT FINISHED"), StartsWith("Armed")));
}

}  // namespace
}  // namespace sterild::test
