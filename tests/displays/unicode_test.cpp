#include "displays/text/unicode.hpp"

#include "tests/support/testing.hpp"

namespace sterild {
namespace {

TEST(Unicode, ALetterAndItsAccentBecomeOneCharacter) { EXPECT_EQ(text::decode("e\u0301и\u0306"), U"éй"); }

TEST(Unicode, InvalidUtf8IsRefused) {
  for (const char* bytes : {"\xE9", "\xC0\xAF", "\xED\xA0\x80", "ok\xD0"}) EXPECT_EQ(text::decode(bytes), std::nullopt);
}

TEST(Unicode, EveryCharacterComesDownToAscii) {
  EXPECT_EQ(text::plainer(U'é'), U'e');
  EXPECT_EQ(text::plainer(U'Й'), U'И');
  EXPECT_EQ(text::plainer(U'И'), U'I');
  EXPECT_EQ(text::plainer(U'½'), U'?');
  EXPECT_EQ(text::plainer(U'漢'), U'?');
  for (char32_t first = 0; first < 0x11000; ++first) {
    auto letter = first;
    for (int step = 0; step < 6; ++step) letter = text::plainer(letter);
    ASSERT_EQ(letter, U'?') << unsigned{first};
  }
}

}  // namespace
}  // namespace sterild
