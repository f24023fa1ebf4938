#include <csignal>

#include "tests/system/daemon_fixture.hpp"

// Label: threads

namespace sterild::test {
namespace {

struct KernelBuses : DaemonFixture {
  KernelBuses() {
    const auto* settings = STERILD_SOURCE_DIR "/config/every-display.yaml";
    launch({sterild, "--simulate", "--config", settings, "--socket", socket});
  }

  [[nodiscard]] static Json named(const std::string& name, const Json& answer) {
    return *std::ranges::find_if(answer["displays"], [&](const Json& display) { return display["name"] == name; });
  }
  [[nodiscard]] bool says(const std::string& name, const std::string& text) const {
    return eventually([&] { return named(name, json({"panel"}))["lines"].dump().find(text) != std::string::npos; });
  }
  [[nodiscard]] testing::AssertionResult only_failing_is(const std::string& name) const {
    Json displays;
    const bool holds = eventually([&] {
      displays = json({"status"})["displays"];
      return std::ranges::all_of(displays,
                                 [&](const Json& display) { return display["ok"] == (display["name"] != name); });
    });
    return testing::AssertionResult{holds} << displays.dump();
  }
  void expect_no_breach() const {
    const auto shown = json({"sim", "show"});
    EXPECT_THAT(shown["displays"], SizeIs(11));
    for (const auto& display : shown["displays"]) EXPECT_EQ(display["violations"], 0) << display;
  }
};

TEST_F(KernelBuses, ACycleRunsOnEveryKindOfDisplayAtOnceWithNoBreach) {
  json({"start", "--duration", "2s", "--wait"});
  for (const auto* name : {"front", "backpack", "wide"}) EXPECT_TRUE(says(name, "Done")) << name;
  EXPECT_TRUE(says("strip", "Selesai    00:02"));
  EXPECT_TRUE(eventually([&] {
    const auto panel = json({"panel"});
    const auto rows = [&](const char* name) { return named(name, panel)["rows"]; };
    return rows("cog") == rows("graphic") && rows("serial") == rows("graphic") && rows("oled") == rows("graphic") &&
           rows("small-oled").size() == 32 && rows("small-oled")[5] == rows("graphic")[5];
  }));
  EXPECT_TRUE(only_failing_is(""));
  expect_no_breach();
}

TEST_F(KernelBuses, AnUnpluggedDisplayIsReportedByNameAndSetUpWhenItReturns) {
  json({"sim", "display", "backpack", "unplugged"});
  json({"start", "toothbrush"});
  EXPECT_TRUE(only_failing_is("backpack"));
  EXPECT_TRUE(says("wide", "UV-C IS ON!"));
  json({"pause"});
  json({"sim", "display", "backpack", "ok"});
  EXPECT_TRUE(says("backpack", "Paused"));
  EXPECT_TRUE(only_failing_is(""));
  EXPECT_EQ(logged(R"(display "backpack": nothing answers at 0x27 on I2C bus 1)"), 1);
  expect_no_breach();
}

TEST_F(KernelBuses, AHungTransferHoldsUpNeitherACycleNorOtherDisplaysNorTheExit) {
  json({"sim", "display", "oled", "hung"});
  EXPECT_EQ(ctl({"start", "--duration", "2s", "--wait"}).code, 0);
  EXPECT_TRUE(says("front", "Done"));
  EXPECT_TRUE(only_failing_is("oled"));
  EXPECT_THAT(named("oled", json({"status"}))["problem"].get<std::string>(), HasSubstr("something holds the bus"));
}

TEST_F(KernelBuses, TextAndPicturesTakeEachDisplaysOwnSize) {
  EXPECT_THAT(ctl({"display", "text", "strip", "one", "two"}).err, HasSubstr("the display has 1"));
  EXPECT_THAT(ctl({"display", "text", "small-oled", "1", "2", "3", "4"}).err, HasSubstr("the display has 3"));
  json({"display", "image", "small-oled", scratch.write("black.pbm", "P1 4 1 1 1 1 1")});
  EXPECT_TRUE(
      eventually([&] { return named("small-oled", json({"panel"}))["rows"] == Json(32, std::string(128, '#')); }));
  const auto blank = ctl({"display", "image", "oled", scratch.write("white.pbm", "P1 2 1 0 0")});
  EXPECT_EQ(blank.code, 0);
  EXPECT_THAT(blank.err, HasSubstr("comes out blank"));
  EXPECT_THAT(ctl({"pins"}).out, AllOf(HasSubstr("cog.mosi"), HasSubstr("oled.sda")));
}

}  // namespace
}  // namespace sterild::test
