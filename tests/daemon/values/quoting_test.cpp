#include "daemon/values/quoting.hpp"

#include "displays/text/unicode.hpp"
#include "tests/support/testing.hpp"

namespace sterild {
namespace {

TEST(Unicode, WhatCouldSteerATerminalOrALogIsEscaped) {
  EXPECT_EQ(text::escaped("щётка\n\x1b[2J\xFF"), "щётка\\x0A\\x1B[2J\\xFF");
  EXPECT_EQ(text::escaped("\xC2\x9B"), "\\xC2\\x9B");
  EXPECT_FALSE(text::is_printable(text::encode(std::u32string{U'a', 0x202E})));
  EXPECT_FALSE(text::is_printable(std::string{"a\0b", 3}));
  EXPECT_TRUE(text::is_printable("25°C \\ ~"));
}

TEST(Unicode, AQuoteIsCutBetweenCharacters) {
  EXPECT_EQ(text::quote(text::encode(std::u32string(100, U'ж'))),
            '"' + text::encode(std::u32string(64, U'ж')) + "...\"");
}

}  // namespace
}  // namespace sterild
