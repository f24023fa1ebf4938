#include "daemon/analysis/timings.hpp"

#include <fmt/core.h>

#include <random>

#include "daemon/analysis/timer_statistics.hpp"
#include "tests/support/json.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::analysis {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

std::string utf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char byte : ascii) bytes += {byte, '\0'};
  return bytes;
}

std::vector<double> timings_in(const std::string& file, Duration set = 10min,
                               const std::optional<std::string>& column = {}) {
  return read_timings(file, set, column).seconds;
}

auto are_seconds(const std::vector<double>& seconds) { return Pointwise(DoubleNear(1e-9), seconds); }

TEST(Timings, TheStudysTimingsGiveItsFigures) {
  auto result = as_json(
      timer_statistics(timings_in(test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/study-timings.csv")), 10min));
  EXPECT_EQ(result["n"], 20);
  EXPECT_EQ(result["mean_s"], 598.75);
  EXPECT_EQ(result["deviation_s"], 1.25);
  EXPECT_NEAR(result["error_percent"].get<double>(), 0.208, 0.0005);
  EXPECT_NEAR(result["sd_s"].get<double>(), 0.444, 0.0005);
  EXPECT_NEAR(result["uncertainty_s"].get<double>(), 0.099, 0.0005);
}

TEST(Timings, AreReadAsPeopleSaveThem) {
  for (const std::string& file : std::vector<std::string>{
           "599\n598.5",
           "\uFEFF9:59\r\n\r\n9:58.5\r\n",
           "Trial of 3 May\n\nRun;Time\n1;599\n;\n2;598,5\n",
           "seconds\n599\n598,5\n",
           "1,599\n2,598.5\n",
           utf16("No\tSECONDS\r\n7\t599\r\n9\t598,5\r\n"),
           "sep=,\nrun,time\n1,\"599 s\"\n2,\"0:09:58,5\"\r",
           "n\xB0;d\xE9lai\n1;599\n2;598,5",
           "9:59,00\n9:58,50\n",
           "```csv\nrun,time\n1,599\n2,598.5\n```\n",
           "| run | time |\n|---:|:--|\n| 1 | 599 |\n| 2 | 598.5 |\n",
           "run,time\n,(s)\n1,599\n2,598.5\n",
           "run,time\n#,ms\n1,599000\n2,598500\n",
           "time\nmm:ss\n9:59\n9:58.5\n",
           "10 min trial\n2030-01-05\ntime\n599\n598.5\n",
           "Set time,600\nrun,time\n1,599\n2,598.5\n",
           "run,set,read\n1,600,599\n2,600,598.5\n",
           "min,sec\n9,59\n9,58.5\n",
           "run,min,s,hundredths\n1,9,59,0\n2,9,58,50\n",
           "Lap,Lap time,Total time\n1,09:59.00,09:59.00\n2,09:58.50,19:57.50\n",
           "Lap 1: 09:59.00\nLap 2: 09:58.50\n",
           "Lap 1 - 09:59.00\nTrial 2 = 598.5 s\n",
           "Lap   Lap time   Overall time\n01   09:59.00   09:59.00\n02   09:58.50   19:57.50\n",
           "#1  09:59.00  09:59.00\n#2  09:58.50  19:57.50\n",
           "run,time\n1,599\nn/a,598.5\n",
           "run,  time\n1,    599\n2,  598.5\n",
           "Run,Temp (C),Time (s)\n1,21,599\n2,22,598.5\n",
           "Run,Time,Notes\n1,599,late start; fine\n2,598.5,\n",
           "time (mm:ss:cc)\n09:59:00\n09:58:50\n",
           "time,note\n599,below average light\n598.5,\n",
           "9\22259\224\n9\22258\22450\n",  // curly quotes, in Windows-1252
       }) {
    EXPECT_THAT(error_of([&] {
                  EXPECT_THAT(timings_in(file), are_seconds({599, 598.5})) << file;
                }),
                "no error")
        << file;
  }
  EXPECT_THAT(timings_in("a,b\n600,599\n600,598\n", 10min, "B"), ElementsAre(599, 598));
  EXPECT_THAT(timings_in("Time (min)\n9.98\n"), are_seconds({598.8}));
  EXPECT_THAT(timings_in("Timer 10 min\n599\n"), ElementsAre(599));
  EXPECT_THAT(timings_in("9:58:75\n9:59:10\n"), are_seconds({598.75, 599.1}));
  EXPECT_THAT(timings_in("1\n2\n", 2s), ElementsAre(1, 2));
}

TEST(Timings, AFirstReadingInAnotherNotationIsNotTakenForAHeading) {
  EXPECT_THAT(timings_in("time\n9'30\"00\n9:59\n9:58\n"), ElementsAre(570, 599, 598));
  EXPECT_THAT(timings_in("9'58\"75\n9'59\"10\n"), are_seconds({598.75, 599.1}));
}

TEST(Timings, EveryNotationGivesTheSameSeconds) {
  std::mt19937 random{5};
  for (int trial = 0; trial < 200; ++trial) {
    const auto minutes = 1 + random() % 59;
    const auto seconds = random() % 60;
    const auto hundredths = random() % 100;
    const double expected = static_cast<double>((minutes * 60 + seconds) * 100 + hundredths) / 100;
    for (const char* notation :
         {"{}:{:02}.{:02}", "{:02}:{:02},{:02}", "0:{:02}:{:02}.{:02}0", "{}'{:02}\"{:02}", "{}'{:02}''{:02}",
          "{}′{:02}″{:02}", "{}’ {:02}” {:02}", "{}'{:02}.{:02}\"", "\"{}'{:02}\"\"{:02}\"", "{}m{}s{:02}",
          "{} min {}.{:02} sec", "0h{}'{:02}\"{:02}", "0:{}'{:02}\"{:02}", "PT{}M{}.{:02}S", "+{}:{:02}.{:02}",
          "3. {}:{:02}.{:02}", "{}:{:02}.{:02} min"}) {
      const auto cell = fmt::format(fmt::runtime(notation), minutes, seconds, hundredths);
      ASSERT_THAT(timings_in("run;time\n1;" + cell, 1min * minutes), are_seconds({expected})) << cell;
    }
  }
}

TEST(Timings, WhatIsWrongOrAmbiguousIsRefusedWithItsCause) {
  for (const auto& [file, cause] : std::vector<std::pair<std::string, std::string>>{
           {"599,5\n598,5\n", "line 1: \"599,5\" may be one reading with a decimal comma"},
           {"a,b\n600,599\n", "such as \"a\" and \"b\"; name one with --column"},
           {"run,time\n1,598,5\n", "if it follows a decimal comma"},
           {"599\n9:59:00\n", "line 2: \"9:59:00\" is nowhere near 10m; it reads as h:mm:ss"},
           {"599\noops\n", "line 2: \"oops\" is not a time"},
           {"approx 599\n598\n", "line 1: \"approx 599\" is not a time"},
           {"time\noops\n599\n", "line 2: \"oops\" is not a time"},
           {"9m5x\n599\n", "line 1: \"9m5x\" is not a time"},
           {"~599\n599\n", "line 1: \"~599\" is not a time"},
           {"599\n9'75\"\n", "is not a time"},
           {"10 min\n599\n598\n", "may be a heading or a reading"},
           {"time\n09:59\n19:57\n29:58\n", "running totals"},
           {"time\n29:58\n19:57\n09:59\n", "running totals"},
           {"set,read\n600,599\n300,299\n", "line 3: \"300\" under \"set\" is not the 10m"},
           {"Run,Time (m:ss)\n1,9.58\n", "nowhere near"},
           {"Time (min)\n9.58\n10.00\n", "may be decimal minutes"},
           {"l598.75\n599\n", "line 1: \"l598.75\" is not a time"},
           {"Time (mmss)\n958\n", "write them as m:ss"},
           {"9:58.75 (first run)\n9:59\n", "line 1: \"9:58.75 (first run)\" is not a time"},
           {"Run 1,missed\nRun 2,599\n", "line 1: \"missed\" is not a time"},
           {"Lap,Time\n1,09:58.75\n2,09:59.10\n3,01:13.20\n", "line 4: \"01:13.20\" is over three times"},
           {"seconds\n", "no readings"},
           {"run,time\n1,\n2,\n", "\"time\" is empty"},
           {"run,time,temperature\n1,,70\n2,,71\n", "\"time\" is empty"},
           {"run,time\n1,599\n2,\n", "line 3: \"2\" is in a row with nothing under \"time\""},
           {"run\n1\n2\n", "no column of readings"},
           {"run,operator\n1,Ana\n2,Ben\n", "no column of readings"},
       }) {
    const auto& text = file;
    EXPECT_THAT(error_of([&] { return timings_in(text); }), HasSubstr(cause)) << file;
  }
}

TEST(Timings, WhatMayNotBelongNeverPassesWithoutACaution) {
  for (const auto& [file, caution] : std::vector<std::pair<std::string, std::string>>{
           {"run,time\n1,599\n2,598\nMean,598.5\n", "Line 4"},
           {"run,time\n1,599\n2,598\nFastest lap,598\n", "Line 4"},
           {"run,time\n1,599\n2,598\n,598.5\n", "left out"},
           {"run,time\nRun 1,598\nSet time,600\n", "Line 3"},
           {"run,time,note\n1,598,\n2,550,door opened - aborted\n", "598.00 s"},
           {"run,lux\n1,599\n2,601\n", "\"lux\" states no unit, so a bare number was taken as seconds"},
           {"599\n598\n599\n560\n", "Line 4 gives 560.00 s, which is far from the rest"},
           {"time,watch\n599,x\n599.2,x\n601,y\n601.1,y\n", "\"x\" gives 599.10 s, \"y\" gives 601.05 s"},
           {"run,time\nMean,598.5\n1,599\n2,598\n", "left out"},
           {"name,time\nAna,599\nBen,598\nCy,597.5\nTarget,600\n", "Line 5"},
           {"Ana,59\nBen,599\nCy,598\n", "Line 1 (\"Ana\") has a figure"},
       })
    EXPECT_THAT(read_timings(file, 10min).sources.cautions, Contains(HasSubstr(caution))) << file;
  EXPECT_THAT(
      read_timings(test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/study-timings.csv"), 10min).sources.cautions,
      IsEmpty());
}

TEST(Timings, ARunThatIsOnlyNearTheMeanIsKept) {
  EXPECT_EQ(timings_in("run,time\nI,599\nII,598\nIII,598.9\nIV,599\n").size(), 4U);
  EXPECT_EQ(timings_in("run,time\n1,10.1\n2,10.0\nextra,10.5\n", 10s).size(), 3U);
}

TEST(Timings, AReadingThatIsTheSumOfTheOthersIsNamedAndIsNoRun) {
  for (const auto* file : {"29:57.2\n09:58.9\n09:59.2\n09:59.1\n", "a,09:58.9\nb,09:59.2\nc,09:59.1\nd,29:57\n"}) {
    const auto timings = read_timings(file, 10min);
    EXPECT_THAT(timings.seconds, are_seconds({598.9, 599.2, 599.1}));
    EXPECT_THAT(timings.sources.cautions, ElementsAre(HasSubstr("holds the sum of the other readings")));
  }
}

TEST(Timings, TheResultSaysWhichRowsAndColumnsWereUsed) {
  const auto timings = read_timings("Title\nrun,time,by\n,min\n1,9.98,Ana\n2,9.99,Ben\n", 10min);
  auto result = timer_statistics(timings.seconds, 10min);
  result.sources = timings.sources;
  EXPECT_THAT(timer_table(result),
              testing::EndsWith("Rows used     2, on lines 4 to 5\nColumns used  \"time min\"\n"
                                "Read as       a bare number is in units of 60 s\nNot used      \"run\", \"by\""));
}

}  // namespace
}  // namespace sterild::analysis
