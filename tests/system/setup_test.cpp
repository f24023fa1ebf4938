// `sterilctl setup`, rehearsed. The emulated Pi tries it in earnest.

#include "daemon/settings/lines.hpp"
#include "daemon/settings/load.hpp"
#include "daemon/sterilctl/setup/plan.hpp"
#include "displays/text/unicode.hpp"
#include "tests/system/terminal_fixture.hpp"

namespace sterild::test {
namespace {

struct SetupCommand : TerminalFixture {
  // Types the answers in order, and then only Enter.
  std::string answering(const std::string& options, const std::vector<std::string>& answers) const {
    std::size_t next = 0;
    return converse("setup --output " + file + options, [&](const std::string& question) {
      return question.find("Press Enter to go on") != std::string::npos || next == answers.size() ? ""
                                                                                                  : answers[next++];
    });
  }

  std::string file = scratch.path("made.yaml");
};

TEST_F(SetupCommand, EveryPresetPassesTheCheckWithNoWarningAndRunsACycle) {
  for (const auto& preset : cli::setup::presets()) {
    const auto own = scratch.path(std::string{preset.name});
    ASSERT_EQ(ctl({"setup", "--preset", std::string{preset.name}, "--yes", "--output", own}).code, 0);
    const auto checked = run({sterild, "--check", "--config", own});
    EXPECT_EQ(checked.out + checked.err, own + ": OK\n");
    launch({sterild, "--simulate", "--config", own, "--socket", socket});
    EXPECT_EQ(json({"start", "--duration", "1s", "--wait"})["outcome"], "completed") << preset.name;
    EXPECT_EQ(stop_daemon().code, 0);
    daemon.reset();
  }
}

TEST(SetupPlan, EveryCabinetHasValidSettingsWhosePinsAreAllDrawnWithinASmallTerminal) {
  for (unsigned choices = 0; choices < 5 * 3 * 16; ++choices) {
    const cli::setup::Plan plan{high_if((choices & 1U) != 0), static_cast<int>(choices / 16 % 3),
                                (choices & 2U) != 0,          static_cast<cli::setup::Screen>(choices / 48),
                                (choices & 4U) != 0,          (choices & 8U) != 0};
    const auto loaded = settings::load_text(settings_of(plan), "s.yaml");
    ASSERT_THAT(loaded.errors, IsEmpty());
    EXPECT_THAT(loaded.warnings, IsEmpty());
    std::string all;
    for (const auto& drawing : drawings_of(plan)) {
      EXPECT_LT(std::ranges::count(drawing, '\n'), 20);
      all += drawing + '\n';
    }
    std::istringstream rows{all};
    for (std::string row; std::getline(rows, row);) EXPECT_LE(text::decode(row)->size(), 78U) << row;
    for (const auto& line : lines_of(*loaded.settings))
      EXPECT_THAT(all, HasSubstr(to_string(line.pin) + ' ')) << line.key;
  }
}

TEST_F(SetupCommand, TheUsualMistakesAreAskedAgain) {
  const auto shown = answering("", {"0",     "",  "other", "3", "low", "1",   "3",   "7e", "38", "START", "2",
                                    "maybe", "Y", "n",     "n", "10",  "99h", "2 h", "3",  "y",  "n"});
  EXPECT_THAT(shown, AllOf(HasSubstr("Type a number from 1 to 5"), HasSubstr("touch IN to ground"),
                           HasSubstr("from 1s to 24h"), testing::EndsWith("exit 0")));
  EXPECT_THAT(read_file(file),
              AllOf(HasSubstr("{pin: 6, active: low}"), HasSubstr("address: 0x38"), HasSubstr("{duration: 2h}"),
                    HasSubstr("language: ru"), HasSubstr("buzzer:"), Not(HasSubstr("sensor"))));
  EXPECT_EQ(run({sterild, "--check", "--config", file}).code, 0);
}

TEST_F(SetupCommand, SettingsAreNeverOverwrittenUnaskedAndAnOldCopyIsKept) {
  scratch.write("made.yaml", "mine");
  EXPECT_THAT(ctl({"setup", "--preset", "toothbrush", "--yes", "--output", file}).err, HasSubstr("left alone"));
  EXPECT_THAT(answering(" --preset toothbrush", {"2", "2", "n"}), HasSubstr("nothing has been written"));
  EXPECT_EQ(read_file(file), "mine");
  tmux({"kill-session"});
  EXPECT_THAT(answering(" --preset toothbrush", {"2", "2", "y", "n"}), testing::EndsWith("exit 0"));
  EXPECT_THAT(read_file(file), HasSubstr("toothbrush: {duration: 10m}"));
  EXPECT_EQ(read_file(file + ".before-setup"), "mine");
}

TEST_F(SetupCommand, WrongUseIsRefusedBeforeAnyQuestion) {
  EXPECT_THAT(ctl({"setup", "--preset", "tooth", "--output", file}).err, HasSubstr("choose from: toothbrush"));
  EXPECT_THAT(ctl({"setup", "--yes", "--output", file}).err, HasSubstr("--preset"));
  EXPECT_THAT(ctl({"setup", "--output", file}).err, HasSubstr("needs a terminal"));
  EXPECT_THAT(ctl({"setup", "--output", file + "/none/x"}).err, HasSubstr("cannot write"));
  EXPECT_FALSE(std::filesystem::exists(file));
  EXPECT_THAT(ctl({"schedule", "add", "a/../b", "03:00"}).err, HasSubstr("only ASCII letters"));
}

TEST_F(SetupCommand, TheRehearsalGoesOnToASelfTestThatLightsNothingUnasked) {
  const auto shown = answering(" --preset headless", {"1", "y", "y", "", "", "", "no"});
  EXPECT_THAT(shown, AllOf(HasSubstr("ok: door"), HasSubstr("it was not to be lit")));
}

}  // namespace
}  // namespace sterild::test
