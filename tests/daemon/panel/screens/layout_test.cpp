#include "daemon/panel/screens/layouts.hpp"
#include "displays/hd44780/rom.hpp"
#include "displays/text/font.hpp"
#include "displays/text/unicode.hpp"
#include "tests/support/statuses.hpp"
#include "tests/support/testing.hpp"

namespace sterild::screens {
namespace {

std::vector<Message> every_message(Language language) {
  std::vector<Message> all;
  for (const Duration set : {Duration{10min}, Duration{24h}}) {
    for (const auto& status : test::every_status(set)) {
      for (const auto means : {Means::none, Means::start_button}) all.push_back(compose(status, {language, means}));
    }
  }
  return all;
}

struct Translation : testing::TestWithParam<Language> {};

INSTANTIATE_TEST_SUITE_P(Languages, Translation, testing::ValuesIn(test::every_language()));

TEST_P(Translation, IsNeverClippedOnACharacterDisplay) {
  for (const auto cells : {Size{8, 2}, Size{12, 2}, Size{16, 2}, Size{20, 2}, Size{16, 4}, Size{20, 4}, Size{16, 1},
                           Size{24, 2}, Size{40, 2}}) {
    for (const auto& message : every_message(GetParam())) {
      const auto lines = lay_out_text(message, cells);
      ASSERT_EQ(std::ssize(lines), cells.height);
      for (const auto& line : lines) {
        EXPECT_LE(std::ssize(line), cells.width) << text::encode(line);
        EXPECT_THAT(text::encode(line), Not(HasSubstr("…")));
      }
    }
  }
}

TEST_P(Translation, NeedsNoMoreThanEightGlyphsWithAnyRom) {
  for (const auto& message : every_message(GetParam())) {
    for (const auto cells : {Size{8, 2}, Size{16, 2}, Size{20, 2}, Size{40, 2}}) {
      const auto lines = lay_out_text(message, cells);
      std::set<char32_t> drawn;
      for (const auto character : lines[0] + lines[1]) {
        if (!hd44780::rom_code(hd44780::Rom::ascii, character)) drawn.insert(character);
      }
      EXPECT_LE(drawn.size(), 8U) << text::encode(lines[0] + lines[1]);
    }
  }
}

TEST_P(Translation, FitsAGraphicDisplayAndItsFonts) {
  for (const auto& message : every_message(GetParam())) {
    EXPECT_TRUE(message.heading.fits(heading_columns) && message.detail.fits(small_columns) &&
                message.advice.fits(small_columns));
    for (const auto character : message.heading.within(99) + message.detail.within(99) + message.advice.within(99)) {
      EXPECT_FALSE(text::heading_font.glyph(character).empty() || text::small_font.glyph(character).empty());
    }
  }
}

TEST_P(Translation, NeverMakesAnUnfinishedCycleLookDone) {
  const auto messages = every_message(GetParam());
  const auto done = std::ranges::find(messages, Tone::done, &Message::tone);
  for (const auto& message : messages) {
    if (message.tone == Tone::done) continue;
    EXPECT_LT(message.progress.value_or(0), 1);
    for (const int width : {8, 10, 16}) EXPECT_NE(message.heading.within(width), done->heading.within(width));
  }
}

TEST(GraphicLayout, UvAndFaultsStandOutAsDarkBanners) {
  for (const auto& message : every_message(Language::en)) {
    for (const int height : {64, 32}) {
      const auto picture = lay_out_graphic(message, {128, height});
      EXPECT_EQ(picture.at({64, 0}), message.tone != Tone::calm && message.tone != Tone::done);
      EXPECT_EQ(picture.at({0, 14}), message.tone == Tone::fault);
    }
  }
}

TEST(GraphicLayout, MessagesLookAlikeUntilTheBarGrowsByADot) {
  Message before{.progress = 0.0};
  int changes = 0;
  for (int step = 1; step <= 1000; ++step) {
    const Message message{.progress = step / 1000.0};
    const bool same = lay_out_graphic(before, {128, 32}) == lay_out_graphic(message, {128, 32});
    EXPECT_EQ(look_alike(before, message), same) << step;
    changes += look_alike(std::exchange(before, message), message) ? 0 : 1;
  }
  EXPECT_EQ(changes, 126);
  EXPECT_FALSE(look_alike({.time = 2s, .progress = 0.5}, {.time = 1s, .progress = 0.5}));
  EXPECT_FALSE(look_alike({}, {.progress = 0.0}));
}

TEST(TextLayout, OneRowLeavesOutNothingThatMatters) {
  for (const auto& status : test::every_status(10min)) {
    const auto line = text::encode(lay_out_text(compose(status, {}), {16, 1}).at(0));
    const auto says = [&](const char* words) { return line.find(words) != std::string::npos; };
    const bool closed = status.door == cycle::Door::closed;
    if (status.lamp && !status.relay) {
      EXPECT_EQ(line, "UV NOT YET OFF  ");
      continue;
    }
    EXPECT_EQ(says(status.armed_for ? "NOT DONE" : "NOT FINISHED"), status.shows_unfinished() && !status.fault) << line;
    EXPECT_EQ(says("Armed"), status.armed_for.has_value()) << line;
    EXPECT_EQ(says("Done"), status.phase == cycle::Phase::done && !status.missed) << line;
    EXPECT_EQ(says("MISSED"), status.missed.has_value()) << line;
    EXPECT_EQ(says("Paused"), status.phase == cycle::Phase::paused) << line;
    EXPECT_EQ(says("Not safe") || says("Wait"), !status.guards.empty() && closed) << line;
    EXPECT_TRUE(says("UV") || !status.lamp) << line;
    EXPECT_FALSE(says("Ready") && status.door_must_open) << line;
  }
}

TEST_P(Translation, NamesUvOnTheFirstRowOfEverySizeWhileTheLampIsOn) {
  const auto* uv = GetParam() == Language::ru ? "УФ" : "UV";
  for (const auto& status : test::every_status(24h)) {
    if (!status.lamp) continue;
    for (const auto cells : {Size{8, 2}, Size{16, 1}, Size{16, 2}, Size{20, 4}, Size{40, 2}})
      EXPECT_THAT(text::encode(lay_out_text(compose(status, {GetParam()}), cells).at(0)), HasSubstr(uv));
  }
}

TEST_P(Translation, SaysPausedAtAnOpenDoor) {
  Status cut{.phase = cycle::Phase::paused, .door = cycle::Door::open, .selected = {"quick", 10min}};
  cut.cycle = CycleStatus{1, {.program = "quick"}, 10min, 1ms};
  const auto paused = compose(cut, {GetParam()});
  const auto word = phrase_for(GetParam(), "paused").fullest();
  EXPECT_EQ(paused.heading.fullest(), word);
  for (const auto cells : {Size{8, 2}, Size{12, 2}, Size{16, 1}, Size{16, 2}, Size{20, 4}, Size{40, 2}})
    EXPECT_THAT(text::encode(lay_out_text(paused, cells).at(0)), StartsWith(text::encode(word))) << cells.width;
  cut.cycle->set_dose = Dose{40};
  EXPECT_THAT(text::encode(compose(cut, {GetParam()}).detail.within(small_columns)), HasSubstr("/40 mJ"));
}

TEST(TextLayout, DoneRoundsADosesTimeDown) {
  Status status{.phase = cycle::Phase::done,
                .cycle = CycleStatus{1, {}, 1001ms, 1001ms, {}, cycle::Outcome::completed}};
  status.cycle->set_dose = status.cycle->dose = Dose{0.5};
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 1}), ElementsAre(U"Done       00:01"));
}

TEST_P(Translation, ShowsAnArmingOnOneRow) {
  const auto armed = phrase_for(GetParam(), "armed").within(8);
  for (const auto& status : test::every_status(10min)) {
    const auto line = lay_out_text(compose(status, {GetParam()}), {16, 1}).at(0);
    EXPECT_EQ(line.find(armed) != std::u32string::npos, status.armed_for.has_value()) << text::encode(line);
  }
}

TEST(TextLayout, APausedCycleShowsItsOwnTimeWhileAGuardSettles) {
  Status status{.phase = cycle::Phase::paused, .cycle = CycleStatus{1, {}, 1h, 1s}, .door = cycle::Door::closed};
  status.guards = {{"motion", true, 5s}};
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 2}), ElementsAre(U"Paused     59:59", U"Wait 00:05"));
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 1}), ElementsAre(U"Paused, Wait"));
}

TEST(TextLayout, ADoseOutlastsItsProgramsName) {
  Status status{.door = cycle::Door::closed, .selected = {"surgical-instruments-low"}};
  status.selected.dose = Dose{40};
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 2}), ElementsAre(U"Ready           ", U"40 mJ surgical-…"));
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 1}), ElementsAre(U"Ready 40 mJ/cm²"));
  status.door_must_open = true;
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 1}), ElementsAre(U"Open door first"));
  status.door = cycle::Door::open;
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 1}), ElementsAre(U"Door open 40 mJ"));
}

TEST(Message, NeverShowsTheLampAsOffWhileItMayBeOn) {
  for (const auto& status : test::every_status(10min)) {
    const auto message = compose(status, {});
    EXPECT_EQ(message.lamp, status.lamp || message.heading.within(16) == U"UV MAY BE ON!");
  }
}

// A 128x32 has fourteen columns beside the time.
TEST(Message, SaysWhatToDoWithTheDoorBesideATime) {
  const Status at_boot{.door = cycle::Door::closed, .door_must_open = true};
  EXPECT_EQ(compose(at_boot, {}).advice.within(14), U"Open the door");
  EXPECT_EQ(compose(at_boot, {Language::id}).advice.within(14), U"Buka pintu");
  const Status starting{.phase = cycle::Phase::starting, .cycle = CycleStatus{1, {}, 1h}};
  EXPECT_EQ(compose(starting, {}).advice.within(14), U"Keep it closed");
}

TEST(TextLayout, OneRowKeepsTheStartOfALongGuardsName) {
  const Status status{.phase = cycle::Phase::fault, .fault = {{cycle::Fault::guard, true, "emergency-stop-left"}}};
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 1}), ElementsAre(U"FAULT: emergenc…"));
}

TEST(TextLayout, TwoRowsNameAGuardOnceAndGiveTheRemedyIfThereIsRoom) {
  Status status{.phase = cycle::Phase::fault, .fault = {{cycle::Fault::guard, true, "e-stop"}}};
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 2}), ElementsAre(U"FAULT: e-stop   ", U"Make it safe"));
  EXPECT_THAT(lay_out_text(compose(status, {}), {8, 2}), ElementsAre(U"FAULT   ", U"e-stop"));
  status.fault->cause_remains = false;
  EXPECT_THAT(lay_out_text(compose(status, {}), {20, 4}), Not(Contains(U"Make it safe")));
  status.fault = {cycle::Fault::guard, true, "emergency-stop"};
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 2}), ElementsAre(U"FAULT           ", U"emergency-stop"));
}

TEST(TextLayout, ALongProgramNameIsCutWithAnEllipsis) {
  const Status status{.door = cycle::Door::closed, .selected = {"surgical instruments", 90s}};
  EXPECT_THAT(lay_out_text(compose(status, {}), {16, 2}), ElementsAre(U"Ready      01:30", U"surgical instru…"));
  EXPECT_THAT(lay_out_text(compose(status, {}), {8, 2}), ElementsAre(U"Ready", U"01:30"));
}

}  // namespace
}  // namespace sterild::screens
