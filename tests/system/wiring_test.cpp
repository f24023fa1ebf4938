#include "tests/system/terminal_fixture.hpp"

namespace sterild::test {
namespace {

// `sterilctl selftest` in a terminal, on a small cabinet with a part of each kind.
struct SelfTest : TerminalFixture {
  void SetUp() override {
    boot({"lamp: {relay: {pin: [17, 27], active: high}, min_off: 0s, sense: {pin: 7, lit: low}, strike_time: 500ms}",
          "door: {pin: 4, closed: low, second: {pin: 22, closed: high, within: 1m}, open_between_cycles: true}",
          "guards: {e-stop: {pin: 19, safe: low, trip: fault}}", "buttons: {start: {pin: 5}}",
          "outputs: {fan: {pin: 13, during: [lamp]}}"});
  }

  // Plays a person who gives the first answer whose key is in the question, and else presses Enter. Returns the screen.
  std::string play(std::vector<std::pair<std::string, std::string>> answers = {}) const {
    answers.insert(answers.end(), {{"What do you see", "1"}, {"Type yes", "yes"}, {"(y", "y"}, {"n)", "y"}});
    return converse("selftest", [&](const std::string& question) {
      const auto answer = std::ranges::find_if(
          answers, [&](const auto& each) { return question.find(each.first) != std::string::npos; });
      return answer != answers.end() ? answer->second : "";
    });
  }
  [[nodiscard]] std::string result() const {
    const RawClient client{socket};
    client.send(request("events", R"({"kind":"selftest"})"));
    return Json::parse(client.read_line())["result"]["events"].at(0)["detail"];
  }
  [[nodiscard]] int lightings() const { return json({"sim", "show"})["relay"]["starts"]; }
};

TEST_F(SelfTest, PassesOnAGoodCabinetAndTheReportSaysSo) {
  EXPECT_THAT(play(), AllOf(HasSubstr("The self-test has passed"), HasSubstr("exit 0")));
  EXPECT_EQ(result(),
            "passed: Found to work: door, door.second, guards.e-stop, buttons.start, displays.front, buzzer, "
            "outputs.fan, lamp.");
  EXPECT_EQ(lightings(), 1) << "the press of START lit nothing";
  EXPECT_EQ(json({"status"})["outcome"], nullptr) << "a test has no load to leave unfinished";
  EXPECT_THAT(ctl({"report", "--since", "2001-01-01"}).out, HasSubstr("Result</th><td>passed</td>"));
}

TEST_F(SelfTest, FindsASwappedDoorLevelAndADeadGuardAndThenLeavesTheLampOff) {
  json({"sim", "wire", "door", "inverted"});
  json({"sim", "wire", "guards.e-stop", "stuck"});
  EXPECT_THAT(play(), AllOf(HasSubstr("exit 1"), Not(HasSubstr("Type yes"))));
  EXPECT_THAT(
      result(),
      AllOf(StartsWith(
                "failed: door FAILED: its level is swapped: GPIO4 (header pin 7) reads open "
                "when it is closed; rewire it, so that its contact joins the pin to ground only while it is closed"),
            HasSubstr("guards.e-stop FAILED: it is dead: GPIO19 (header pin 35) stays safe"),
            HasSubstr("lamp not tested")));
  EXPECT_EQ(lightings(), 0);
}

TEST_F(SelfTest, FindsADeadLampAndNamesTheWiresOfAWrongPattern) {
  json({"sim", "lamp", "dead"});
  EXPECT_THAT(play({{"What do you see", "3"}}), HasSubstr("exit 1"));
  EXPECT_THAT(result(), AllOf(HasSubstr("lamp FAILED: it is dead"),
                              HasSubstr("check `e` on GPIO12 (header pin 32) and `rs` on GPIO16")));
}

TEST_F(SelfTest, LightsTheLampOnlyAfterATypedYesInATerminal) {
  EXPECT_EQ(ctl({"selftest"}).code, 2);
  EXPECT_THAT(play({{"Type yes", "y"}}), HasSubstr("exit 1"));
  EXPECT_THAT(result(), StartsWith("incomplete: lamp not tested"));
  EXPECT_EQ(lightings(), 0);
}

TEST_F(SelfTest, PutsTheLampOffAndFreesTheCabinetWhenItIsInterrupted) {
  play({{"Are all 2 lamps", "C-c"}});
  EXPECT_THAT(result(), StartsWith("incomplete: the rest not tested"));
  EXPECT_FALSE(lamp());
  json({"sim", "door", "open"});
  json({"sim", "door", "close"});
  EXPECT_EQ(ctl({"start"}).code, 0);
}

using Pins = DaemonFixture;

TEST_F(Pins, AreDrawnByBothNumberingsWithLiveLevels) {
  boot({four_lcds, "guards: {lid: {pin: 27, safe: low}}"});
  json({"sim", "guard", "lid", "unsafe"});
  const auto drawn = ctl({"pins"}).out;
  EXPECT_THAT(drawn, AllOf(HasSubstr("door: 0 closed  GPIO4  7 ● ○ 8  GPIO14\n"),
                           HasSubstr("lamp.relay: 0 off GPIO17 11 ● ● 12 GPIO18 buzzer: 0 off\n"),
                           HasSubstr("guards.lid: 1 UNSAFE GPIO27 13 ● ○ 14 ground\n"),
                           HasSubstr("GPIO16 (header pin 36): front.rs, side.rs, graphic.rs, cog.rs\n")));
  EXPECT_EQ(
      json({"pins"})["lines"][0],
      Json::parse(
          R"({"key":"lamp.relay","kind":"relay","gpio":17,"header":11,"active":"high","level":"low","changes":0})"));

  const auto from_file = json({"pins", "--config", scratch.path("sterild.yaml")});
  EXPECT_EQ(from_file["live"], false);
  EXPECT_EQ(from_file["lines"].size(), json({"pins"})["lines"].size());
}

}  // namespace
}  // namespace sterild::test
