#include "daemon/values/duration.hpp"

#include "tests/support/testing.hpp"

namespace sterild {
namespace {

std::string error_in(const char* text) {
  return error_of([&] { return parse_duration(text); });
}

TEST(Durations, AreReadInEachUnitAndCombined) {
  EXPECT_EQ(parse_duration("1500ms"), 1500ms);
  EXPECT_EQ(parse_duration("90s"), 90s);
  EXPECT_EQ(parse_duration("010m"), 10min);
  EXPECT_EQ(parse_duration("1h30m"), 90min);
  EXPECT_EQ(parse_duration("9000h"), 9000h);
  EXPECT_EQ(parse_duration("0.1m"), 6s);
  EXPECT_EQ(parse_duration(" 1 Hour 2 mins 3.250 sec "), 1h + 2min + 3250ms);
}

TEST(Durations, NeedAUnit) {
  EXPECT_EQ(error_in("600"), "\"600\" needs a unit; write 600s for seconds or 600m for minutes");
  EXPECT_THAT(error_in("1h30"), HasSubstr("needs a unit after its last number"));
}

TEST(Durations, ThatAreWrongOrAmbiguousSayWhy) {
  EXPECT_THAT(error_in("-5s"), HasSubstr("negative"));
  EXPECT_THAT(error_in("1,5m"), HasSubstr("comma"));
  EXPECT_THAT(error_in("5d"), HasSubstr("unknown unit"));
  EXPECT_THAT(error_in("5mss"), HasSubstr("unknown unit"));
  EXPECT_THAT(error_in("30m1h"), HasSubstr("largest first"));
  EXPECT_THAT(error_in("1m1m"), HasSubstr("once each"));
  EXPECT_THAT(error_in("1.0005s"), HasSubstr("finer than a millisecond"));
  for (const char* text : {"", "s", "10:00", "1.s", ".5s", "1 0s", "ten"})
    EXPECT_THAT(error_in(text), HasSubstr("is not a duration")) << text;
}

TEST(Durations, NeverOverflow) {
  for (const char* text : {"999999999999h", "18446744073709551617s", "5124096h"})
    EXPECT_THAT(error_in(text), HasSubstr("too long"));
  EXPECT_THAT(error_of([] { return parse_period("333333333390d"); }), HasSubstr("too long"));
  EXPECT_THAT(error_of([] { return parse_period("1.999999999999d"); }), HasSubstr("finer than a millisecond"));
}

TEST(Durations, AreWrittenAsTheyAreRead) {
  for (const char* text : {"0s", "1s500ms", "10m", "1h30m"}) EXPECT_EQ(format_duration(parse_duration(text)), text);
  EXPECT_EQ(format_clock(599s), "09:59");
  EXPECT_EQ(format_clock(100min - 1s), "99:59");
  EXPECT_EQ(format_clock(100min), "1:40:00");
}

}  // namespace
}  // namespace sterild
