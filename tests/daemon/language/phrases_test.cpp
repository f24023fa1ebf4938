#include "daemon/language/phrases.hpp"

#include <regex>

#include "daemon/protocol/records.hpp"
#include "daemon/protocol/words.hpp"
#include "tests/support/process.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

constexpr const char* po_folder = STERILD_SOURCE_DIR "/daemon/language/";

std::vector<std::string> captures_in(const std::string& text, const char* pattern) {
  const std::regex expression{pattern};
  return {std::sregex_token_iterator{text.begin(), text.end(), expression, 1}, {}};
}

void expect_phrases(std::string_view group, const auto& words) {
  EXPECT_THAT(words, Not(IsEmpty())) << group;
  for (const auto& word : words) EXPECT_TRUE(Phrases{}.find(group, word)) << group << '.' << word;
}

TEST(Phrases, CoverEveryWordThatTheDaemonPublishes) {
  expect_phrases("faults", words_of<cycle::Fault>());
  expect_phrases("reasons", words_of<cycle::Reason>());
  expect_phrases("outcomes", words_of<cycle::Outcome>());
  expect_phrases("evidences", words_of<cycle::Evidence>());
  expect_phrases("sources", words_of<DoseSource>());
  expect_phrases("kinds", protocol::event_kinds);

  const auto manual = test::read_file(STERILD_SOURCE_DIR "/docs/troubleshooting.md");
  const auto table = manual.substr(manual.find("goes on working with a warning"));
  for (const auto& codes : captures_in(table.substr(0, table.find("\n## ")), R"(\n\| (`[^|]*))"))
    expect_phrases("warnings", captures_in(codes, "`([a-z_]+)`"));
}

TEST(Phrases, CoverAllThatThePageSays) {
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator{STERILD_SOURCE_DIR "/daemon/gateway/page"}) {
    for (const auto& used : captures_in(test::read_file(file.path()), R"((?:\bsay\.|data-say=")([\w.]*\w))")) {
      const auto is_it = [&](const std::string& code) {
        return (code + '.').starts_with(used + '.') || (code + '.').starts_with("page." + used + '.');
      };
      EXPECT_TRUE(std::any_of(phrase_codes.begin(), phrase_codes.end(), is_it)) << used;
      ++count;
    }
  }
  EXPECT_GT(count, 50);
}

struct PoFile : testing::Test {
  // What the build says of Russian, after one change to it.
  std::string complaint_after(const std::string& from, const std::string& to) {
    auto text = test::read_file(std::string{po_folder} + "ru.po");
    text.replace(text.find(from), from.size(), to);
    const auto result = test::run({"awk", "-v", "out=" + scratch.path(), "-f", std::string{po_folder} + "po_to_cpp.awk",
                                   std::string{po_folder} + "en.po", scratch.write("ru.po", text)});
    EXPECT_EQ(result.code != 0, !result.err.empty());
    return result.err;
  }

  test::Scratch scratch;
};

TEST_F(PoFile, FailsTheBuildIfAPhraseIsMissingOrInDoubt) {
  EXPECT_EQ(complaint_after("ОЖИДАНИЕ", "ГОТОВ"), "");
  EXPECT_THAT(complaint_after("ОЖИДАНИЕ", ""), HasSubstr("display.ready has no translation"));
  EXPECT_THAT(complaint_after("display.ready", "display.gone"), HasSubstr("display.ready has no translation"));
  EXPECT_THAT(complaint_after("msgctxt", "#, fuzzy\nmsgctxt"), HasSubstr("display.ready needs translating anew"));
  EXPECT_THAT(complaint_after("\"Ready\"", "\"Idle\""), HasSubstr("display.ready needs translating anew"));
  EXPECT_THAT(complaint_after("{0} из {1}", "{0} из"), HasSubstr("must have the same {0} and {1}"));
}

TEST_F(PoFile, MeansTheSameOnceGettextsToolsHaveRewrittenIt) {
  for (const auto language : words_of<Language>())
    EXPECT_EQ(test::run({"msgfmt", "--check", "-o", "/dev/null", fmt::format("{}{}.po", po_folder, language)}).code, 0);

  const auto russian = test::read_file(std::string{po_folder} + "ru.po");
  ASSERT_EQ(complaint_after("", ""), "");
  const auto compiled = test::read_file(scratch.path("translations.inc"));
  const auto rewritten = test::run({"msgcat", "--width=30", "--sort-output", std::string{po_folder} + "ru.po"}).out;
  ASSERT_NE(rewritten, russian);
  EXPECT_EQ(complaint_after(russian, rewritten), "");
  EXPECT_EQ(test::read_file(scratch.path("translations.inc")), compiled);
}

}  // namespace
}  // namespace sterild
