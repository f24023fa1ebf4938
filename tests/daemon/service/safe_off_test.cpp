#include "daemon/service/safe_off.hpp"

#include "hal/files.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

struct SafeOff : testing::Test {
  static settings::Settings relay_at(const std::string& wiring) {
    return test::load_settings(test::cabinet_yaml({"lamp: {heartbeat: {pin: 27}, relay: " + wiring + "}"}));
  }

  // A daemon notes its lines, drives them all on, and dies.
  void crash_with(const settings::Settings& settings) {
    EXPECT_EQ(take_over_lines(notes, settings, chips, log), std::nullopt);
    for (const auto& line : LineNote::of(settings).lines)
      chip->request_outputs(line.wiring.levels(true), "dead", {}).reset();
  }
  bool run_with(const std::optional<settings::Settings>& settings) {
    return safe_off(
        notes, [&] { return settings; }, chips, log);
  }

  test::Scratch scratch;
  std::string note = scratch.path("lines.json");
  NoteFiles notes = NoteFiles::of(note, scratch.path("control.sock"));
  mock::ManualClock clock;
  std::shared_ptr<mock::Chip> chip = std::make_shared<mock::Chip>(clock);
  hal::ChipSource chips = [this](const std::string& /*wanted*/) { return chip; };
  test::RecordingLog log;
};

TEST_F(SafeOff, PutsOffTheNotedLinesWhenTheSettingsAreGone) {
  crash_with(relay_at("{pin: 7, active: low}"));
  EXPECT_TRUE(run_with(std::nullopt));
  EXPECT_EQ(chip->level(Pin{7}), Level::high);
  EXPECT_EQ(chip->level(Pin{18}), Level::low);
  EXPECT_EQ(chip->level(Pin{27}), Level::low);
}

TEST_F(SafeOff, PutsOffEveryRelayAndOutputEvenPastOneThatIsHeld) {
  const auto settings = test::load_settings(
      test::cabinet_yaml({"lamp: {relay: {pin: [17, 27], active: high}}", "outputs: {fan: {pin: 13, during: lamp}}",
                          "buzzer: {pin: 18, pwm: {frequency: 2kHz}}"}));
  crash_with(settings);
  EXPECT_EQ(LineNote::read(note)->lines.at(2).tone, settings.buzzer->tone);
  const auto held = chip->request_outputs({Pin{17}, Level::high}, "gpioset", {});
  EXPECT_FALSE(run_with(std::nullopt));
  for (const auto pin : {27U, 13U, 18U}) EXPECT_EQ(chip->level({pin}), Level::low) << pin;
}

TEST_F(SafeOff, GoesByTheNoteWhenTheSettingsNameAnotherPin) {
  crash_with(relay_at("{pin: 17, active: high}"));
  EXPECT_TRUE(run_with(relay_at("{pin: 7, active: low}")));
  EXPECT_EQ(chip->level(Pin{17}), Level::low);
  EXPECT_EQ(chip->level(Pin{7}), Level::low) << "never driven";
}

TEST_F(SafeOff, ADaemonThatMovesTheRelayFirstPutsOffTheOldPin) {
  crash_with(relay_at("{pin: 17, active: high}"));
  crash_with(relay_at("{pin: 22, active: high}"));
  EXPECT_EQ(chip->level(Pin{17}), Level::low);
  EXPECT_EQ(LineNote::read(note)->lines[0].wiring.pin, Pin{22});
}

TEST_F(SafeOff, TheReleasedFormatIsReadButNotFromBeforeARestartOfTheMachine) {
  const auto write_note = [&](const std::string& boot) {
    auto released = test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/lines-1.json");
    scratch.write("lines.json", released.replace(released.find("BOOT"), 4, boot));
  };
  write_note("an earlier one");
  EXPECT_TRUE(run_with(std::nullopt));
  EXPECT_EQ(chip->level(Pin{7}), Level::low);
  write_note(LineNote::of(relay_at("{pin: 7, active: low}")).boot);
  EXPECT_TRUE(run_with(std::nullopt));
  EXPECT_EQ(chip->level(Pin{7}), Level::high);
}

TEST_F(SafeOff, ADamagedNoteFallsBackOnTheSettingsOrElseFails) {
  const auto settings = relay_at("{pin: 17, active: high}");
  crash_with(settings);
  hal::write_file(notes.runtime, R"({"boot":"","chip":"auto","lines":[{"name":"relay","pin":-1,"off":"low"}]})");
  EXPECT_FALSE(run_with(std::nullopt));
  EXPECT_TRUE(run_with(settings));
  EXPECT_EQ(chip->level(Pin{17}), Level::low);
}

TEST_F(SafeOff, ALineThatIsHeldFailsItAndTheOthersAreStillPutOff) {
  crash_with(relay_at("{pin: 17, active: high}"));
  const auto held = chip->request_outputs({Pin{17}, Level::high}, "gpioset", {});
  EXPECT_FALSE(run_with(std::nullopt));
  EXPECT_THAT(log.lines, Contains(AllOf(HasSubstr("the relay may still be on"), HasSubstr("gpioset"))));
  EXPECT_EQ(chip->level(Pin{27}), Level::low);
}

TEST_F(SafeOff, ANoteThatCannotBeWrittenIsAWarning) {
  EXPECT_THAT(take_over_lines(NoteFiles::of(scratch.path("none/lines.json"), scratch.path("none/socket")),
                              relay_at("{pin: 17, active: high}"), chips, log)
                  .value_or(""),
              HasSubstr("cannot write"));
}

TEST_F(SafeOff, AnOutdatedNoteThatStayedInTheStateDirectoryDrivesNoPin) {
  crash_with(relay_at("{pin: 17, active: low}"));
  const auto outdated = test::read_file(note);
  crash_with(relay_at("{pin: 17, active: high}"));
  scratch.write("lines.json", outdated);  // as on a disk that was read-only for the second start
  EXPECT_TRUE(run_with(std::nullopt));
  EXPECT_EQ(chip->level(Pin{17}), Level::low);
}

TEST_F(SafeOff, FindsTheNoteWhenItIsGivenAnotherSocket) {
  crash_with(relay_at("{pin: 17, active: high}"));
  notes = NoteFiles::of(note, scratch.path("elsewhere/control.sock"));
  EXPECT_TRUE(run_with(std::nullopt));
  EXPECT_EQ(chip->level(Pin{17}), Level::low);
}

}  // namespace
}  // namespace sterild
