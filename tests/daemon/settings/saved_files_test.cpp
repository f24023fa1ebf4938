// Settings as people save them: each gives the clean file's result, or a message that names the cause.

#include "daemon/settings/load.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild::settings {
namespace {

const std::string clean = R"(version: 1
lamp:
  relay: {pin: 17, active: high}  # relais
door: none
programs:
  é😀: {duration: 10m}
default_program: é😀
)";

std::string edited(const std::string& from, const std::string& to) {
  auto text = clean;
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const auto unit : text) {
    for (const bool high : {big_endian, !big_endian}) bytes += static_cast<char>(high ? unit >> 8U : unit);
  }
  return bytes;
}

std::string complaints_about(const std::string& yaml) {
  std::string all;
  for (const auto& error : load_text(yaml, "s").errors) all += error + "\n";
  return all;
}

TEST(SavedSettings, GiveTheCleanFilesResult) {
  const std::u16string wide =
      u"version: 1\r\nlamp: {relay: {pin: 17, active: high}}\r\ndoor: none\r\nprograms: {é😀: {duration: 10m}}";
  for (const auto& yaml :
       {"\uFEFF" + clean, clean + "\x1A", "---\n" + clean + "...\n", edited("\n", "\r\n"), edited("\n", "\r"),
        utf16(u"\uFEFF" + wide, false), utf16(u"\uFEFF" + wide, true), utf16(wide, false),
        edited("relais", "r\xE9lais"), edited(": ", ":\t"), edited(" ", "\u00A0"), edited("high", "HIGH"),
        edited("none", "None"), edited("10m", "10 Min"), edited("17", "GPIO17"), edited("17", "017"),
        edited("17", "'17'"), edited("program: é", "program: e\u0301")}) {
    EXPECT_EQ(complaints_about(yaml), "") << yaml;
    EXPECT_TRUE(load_text(yaml, "s").settings == test::load_settings(clean)) << yaml;
  }
}

TEST(SavedSettings, BareWordsAndNumbersAreNamesAsTheyAreWritten) {
  for (const std::string name : {"no", "on", "010", "1e3", "1.50", "12:30"})
    EXPECT_EQ(test::load_settings(edited("é😀", name)).programs.at(0).name, name);
}

TEST(SavedSettings, ThatAreAmbiguousOrForbiddenNameTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {edited("é😀", "\xE9t\xE9"), "save the file as UTF-8"},
      {edited("  ", "\t"), "s:3:1: is indented with a tab"},
      {edited("none", "n\xF6ne"), "save the file as UTF-8"},
      {edited("lamp", "Lamp"), "did you mean \"lamp\"?"},
      {edited("10m", "1,5m"), "write a decimal point"},
      {edited("{duration: 10m}", "\n    duration: 1,5m"), "write a decimal point"},
      {edited("10m", "10:00"), "is not a duration"},
      {edited("17", "0x11"), "not a whole decimal number"},
      {edited("17", "1_7"), "not a whole decimal number"},
      {edited("high", "on"), "choose from: low, high"},
      {edited("é😀", "null"), "put it in quotes"},
      {edited("{pin", "{<<: {}, pin"), "merge keys"},
      {edited("default_program: é😀", "  e\u0301😀: {duration: 1s}"), "same letters"},
      {"```yaml\n" + clean + "```\n", "Markdown fence"},
      {"PK\3\4" + clean, "not a text file"},
  };
  for (const auto& [yaml, cause] : cases) EXPECT_THAT(complaints_about(yaml), HasSubstr(cause)) << yaml;
}

TEST(SavedSettings, BombsAreRefusedBeforeTheyAreExpanded) {
  std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
  for (int level = 1; level < 12; ++level) {
    const auto alias = "*a" + std::to_string(level - 1) + ", ";
    bomb += "a" + std::to_string(level) + ": &a" + std::to_string(level) + " [";
    for (int copy = 0; copy < 8; ++copy) bomb += alias;
    bomb += "x]\n";
  }
  EXPECT_THAT(complaints_about(clean + bomb), HasSubstr("more than 5000 values"));
  EXPECT_THAT(complaints_about(clean + "displays: &a [*a]"), HasSubstr("stands inside what it names"));
  EXPECT_THAT(complaints_about(clean + "a: " + std::string(100'000, '[')), HasSubstr("nested more than 16 deep"));
  EXPECT_EQ(complaints_about(edited("{duration: 10m}", "&ten {duration: 10m}\n  again: *ten")), "");
}

}  // namespace
}  // namespace sterild::settings
