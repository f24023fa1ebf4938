// Who did what to a cycle, and under which settings.

#include "daemon/service/reloader.hpp"
#include "daemon/values/quoting.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"
#include "tests/support/whole_cabinet.hpp"

namespace sterild::records {
namespace {

struct Who : testing::Test {
  test::WholeCabinet& boot(const std::vector<std::string>& changes = {}) {
    reloader.reset();
    return cabinet.emplace(scratch.path("records.db"), changes);
  }
  void send(const cycle::Event& command, const Actor& by) {
    cabinet->cabinet().send(command, {}, by);
    cabinet->after(100ms);
  }
  void reload(const std::vector<std::string>& changes) {
    reloader.emplace(
        cabinet->settings, [changes] { return settings::load_text(test::cabinet_yaml(changes), "s.yaml"); },
        cabinet->appliance, cabinet->loop, cabinet->log,
        [this](const Actor& by) { cabinet->recorder.note_settings("reloaded", by); });
    reloader->reload([](const Reloader::Answer& /*answer*/) {}, root);
    cabinet->after(0s);
  }

  // Each event in a few words, oldest first.
  std::vector<std::string> story() {
    std::vector<std::string> lines;
    for (const auto& event : cabinet->events()) {
      std::string line;
      for (const auto* field : {"kind", "detail", "means", "user", "cycle"})
        line += event[field].is_null()
                    ? " -"
                    : ' ' + (event[field].is_string() ? event[field].get<std::string>() : event[field].dump());
      lines.insert(lines.begin(), line.substr(1));
    }
    return lines;
  }
  Json settings_of(int cycle) {
    const std::int64_t id = cabinet->cycles({.before = cycle + 1}).at(0)["settings"];
    return cabinet->ask([id](Database& database) { return stored_settings(database, id); });
  }
  Json names_of_last() {
    cabinet->after(1min);
    const auto cycle = cabinet->cycles().at(0);
    return {cycle["label"], cycle["operator"]};
  }
  void name_next(const std::optional<std::string>& label = "Tray 7") { cabinet->cabinet().set_next(label, "Ana"); }

  const Actor root{"socket", 0};
  const Actor phone{.means = "web", .name = "Bo"};
  test::Scratch scratch;
  std::optional<test::WholeCabinet> cabinet;
  std::optional<Reloader> reloader;
};

TEST_F(Who, EachPauseResumeAndStopHasItsMeansItsUserAndItsCycle) {
  boot().start({.duration = 1min, .by = root});
  cabinet->after(1s).open_door().close_door().after(1s).press_start().after(1s);
  send(cycle::Pause{}, phone);
  send(cycle::Pause{}, root);
  send(cycle::Resume{}, root);
  send(cycle::Stop{}, phone);
  send(cycle::Stop{}, root);
  boot();
  send(cycle::Ack{}, root);
  EXPECT_THAT(story(),
              ElementsAre("pause door - - 1", "resume - button - 1", "pause user web Bo 1", "resume - socket root 1",
                          "stop user web Bo 1", "ack unfinished cycle socket root 1"));
}

TEST_F(Who, WhatTheDaemonOrTheDoorDidIsPutDownToNobody) {
  boot({"lamp: {relay: {pin: 17, active: high}, min_off: 10s}"}).start({.duration = 1min, .by = root});
  cabinet->after(1s).open_door().close_door().after(1s).start({.duration = 1min, .by = root});
  cabinet->after(20s).send(cycle::Stop{});
  EXPECT_THAT(story(), ElementsAre("stop door - - 1", "stop user - - 2"));
}

TEST_F(Who, CommandsThatWaitTogetherAreEachRecorded) {
  boot().start(1min);
  cabinet->after(1s).hang_safety_thread();
  cabinet->cabinet().send(cycle::Pause{}, {}, phone);
  cabinet->cabinet().send(cycle::Stop{}, {}, root);
  cabinet->wake_safety_thread();
  EXPECT_THAT(story(), ElementsAre("pause user web Bo 1", "stop user socket root 1"));
}

TEST_F(Who, AnEventAndAnEndSayWhetherTheirOwnClockWasSynchronised) {
  boot().start(1min);
  cabinet->after(1s).loop.manual_clock().synchronised = false;
  send(cycle::Stop{}, root);
  EXPECT_EQ(cabinet->events()[0]["clock_synchronised"], false);
  EXPECT_THAT(to_line(cabinet->cycles()),
              AllOf(HasSubstr(R"("clock_synchronised":true)"), HasSubstr(R"("end_clock_synchronised":false)")));
}

TEST_F(Who, NamesForTheNextCycleLightNothingAreShownAndAreUsedOnce) {
  boot({"programs: {quick: {duration: 5s}, other: {duration: 6s}}"});
  name_next();
  EXPECT_EQ(cabinet->after(1min).simulator.relay().starts, 0U);
  EXPECT_THAT(cabinet->lcd(), ElementsAre(StartsWith("Ready"), StartsWith("Tray 7, Ana")));
  EXPECT_THAT(cabinet->press_program().lcd()[1], StartsWith("other")) << "a choice must be seen";
  cabinet->press_start();
  EXPECT_EQ(names_of_last(), Json::parse(R"(["Tray 7", "Ana"])"));
  cabinet->press_start();
  EXPECT_EQ(names_of_last(), Json::parse("[null, null]"));
  name_next(std::string(200, 'x'));
  EXPECT_THAT(cabinet->after(1s).lcd(), ElementsAre(StartsWith("Done"), StartsWith("Next: xxx")));
}

TEST_F(Who, NamesExpireOnlyWhileTheCabinetIsIdle) {
  boot().start(30min);
  name_next();
  EXPECT_TRUE(cabinet->after(44min).status().next);
  EXPECT_FALSE(cabinet->after(2min).status().next);
  cabinet->start(1s);
  EXPECT_EQ(names_of_last(), Json::parse("[null, null]"));
}

TEST_F(Who, NamesOutlastARefusalAndATrialAndGiveWayOnlyToThoseOfTheStartItself) {
  boot();
  name_next();
  EXPECT_EQ(cabinet->open_door().start(1s), "door_open");
  cabinet->close_door().after(1s).start({.duration = 1s, .is_trial = true});
  EXPECT_EQ(names_of_last(), Json::parse("[null, null]"));
  cabinet->start({.duration = 1min, .label = "Own"});
  cabinet->after(1s).send(cycle::Stop{});
  EXPECT_EQ(names_of_last(), Json::parse(R"(["Own", "Ana"])"));

  name_next(std::nullopt);
  cabinet->start({.again = true});
  cabinet->after(1s).send(cycle::Stop{});
  EXPECT_EQ(names_of_last(), Json::parse(R"(["Own", "Ana"])"));
  name_next();
  cabinet->start({.duration = 1s, .label = "scheduled", .due = cabinet->loop.clock().wall(), .operator_name = "Bo"});
  EXPECT_EQ(names_of_last(), Json::parse(R"(["Tray 7", "Bo"])"));
}

TEST_F(Who, ALoadThatIsRunAgainDoesNotTakeTheNamesOfTheLoadAfterIt) {
  boot({"programs: {quick: {duration: 5s}}"}).start({.label = "Tray A"});
  name_next("Tray B");
  cabinet->after(1s).send(cycle::Stop{});
  EXPECT_THAT(cabinet->after(1s).lcd()[1], Not(HasSubstr("Tray B")));
  cabinet->press_start().after(1s).send(cycle::Stop{});
  EXPECT_EQ(names_of_last(), Json::parse(R"(["Tray A", null])"));

  name_next("Tray B");
  cabinet->start({.again = true});
  EXPECT_EQ(names_of_last(), Json::parse(R"(["Tray A", null])"));
  cabinet->press_start();
  EXPECT_EQ(names_of_last(), Json::parse(R"(["Tray B", "Ana"])"));
}

TEST_F(Who, AWholeCycleThatLeavesItsLoadOwedSaysSo) {
  boot().start(1min);
  cabinet->after(1s).send(cycle::Stop{});
  cabinet->start(1s);
  cabinet->after(5s).start(1min);
  cabinet->after(2min);
  EXPECT_EQ(cabinet->cycles()[1]["still_owed"], true);
  EXPECT_FALSE(cabinet->cycles()[0].contains("still_owed"));
}

TEST_F(Who, HistoryIsFoundByWholeWordsInAnyCapitals) {
  boot();
  for (const auto& [label, name] :
       {std::pair{"Tray 7", "Ana Lee"}, {"Tray 70", "Anastasia"}, {"ЩЁТКА, tray 7", "100%"}}) {
    cabinet->start({.duration = 2s, .label = label, .operator_name = name});
    cabinet->after(text::same(name, "Anastasia") ? 1s : 3s).send(cycle::Stop{});
  }
  const auto ids = [&](const Filter& filter) {
    std::vector<int> all;
    for (const auto& cycle : cabinet->cycles(filter)) all.push_back(cycle["id"]);
    return all;
  };
  EXPECT_THAT(ids({.label = "tray 7"}), ElementsAre(3, 1));
  EXPECT_THAT(ids({.label = "щётка"}), ElementsAre(3));
  EXPECT_THAT(ids({.operator_name = "ana"}), ElementsAre(1));
  EXPECT_THAT(ids({.operator_name = "%"}), ElementsAre(3));
  EXPECT_THAT(ids({.label = "tray", .is_unfinished = true}), ElementsAre(2));
}

TEST_F(Who, EachChangeOfTheSettingsIsKeptWithItsOldAndNewValues) {
  const std::string halved = "programs: {quick: {duration: 2500ms}}";
  boot({"programs: {quick: {duration: 5s}}", "name: Old"}).press_start();
  reload({halved, "name: New", "lamp: {relay: {pin: 17, active: high}, min_off: 3s}"});
  EXPECT_THAT(story(), IsEmpty()) << "not while the cycle runs";
  cabinet->after(10s).press_start().after(10s);
  reload({halved, "name: New"});
  boot({halved, "name: New"});
  boot({halved, "name: New", "lamp: {relay: {pin: 17, active: high}, min_off: 3s}"});
  EXPECT_THAT(story(),
              ElementsAre("settings reloaded: name: Old -> New; programs.quick.duration: 5s -> 2s500ms socket root -",
                          "settings found at the start: lamp.min_off: 0s -> 3s - - -"));
  EXPECT_EQ(settings_of(1)["name"], "Old");
  EXPECT_EQ(settings_of(1)["values"]["programs.quick.duration"], "5s");
  EXPECT_EQ(settings_of(2)["values"]["programs.quick.duration"], "2s500ms");
  EXPECT_EQ(settings_of(2)["values"]["lamp.min_off"], "0s") << "that change waited for a restart";
  EXPECT_EQ(settings_of(2)["values"]["lamp.max_on"], "1h") << "a default";
}

TEST_F(Who, AStartThatAReloadOvertakesIsRecordedUnderTheSettingsThatMadeIt) {
  boot({"programs: {quick: {duration: 5s}}"}).hang_safety_thread().start(StartRequest{});
  reload({"programs: {quick: {duration: 2s}}"});
  cabinet->wake_safety_thread().after(10s);
  EXPECT_EQ(cabinet->cycles()[0]["set_ms"], 5000);
  EXPECT_EQ(settings_of(1)["values"]["programs.quick.duration"], "5s");
  EXPECT_EQ(cabinet->settings.programs[0].duration, 2s);
}

}  // namespace
}  // namespace sterild::records
