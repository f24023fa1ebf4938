#include "daemon/sterilctl/analysis/readings.hpp"
#include "tests/support/json.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/testing.hpp"

namespace sterild::cli {
namespace {

std::string utf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char byte : ascii) bytes += {byte, '\0'};
  return bytes;
}

TEST(Analysis, TheStudysTimingsGiveItsFigures) {
  auto result = as_json(timer_statistics(
      read_timings(test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/study-timings.csv"), 10min), 10min));
  EXPECT_EQ(result["n"], 20);
  EXPECT_EQ(result["mean_s"], 598.75);
  EXPECT_EQ(result["deviation_s"], 1.25);
  EXPECT_NEAR(result["error_percent"].get<double>(), 0.208, 0.0005);
  EXPECT_NEAR(result["sd_s"].get<double>(), 0.444, 0.0005);
  EXPECT_NEAR(result["uncertainty_s"].get<double>(), 0.099, 0.0005);
}

TEST(Analysis, CountsWithTheStudysTotalsGiveItsFigures) {
  std::string file = "sample,before,after\n";
  for (int sample = 1; sample <= 20; ++sample)
    file += std::to_string(sample) + (sample % 2 == 0 ? ",800,5\n" : ",964,9\n");
  EXPECT_EQ(
      colony_table(colony_statistics(read_colony_counts(file))),
      "Samples         20\nMean before     882\nMean after      7\nReduction       99.21 %\nLog reduction   2.10");
}

TEST(Analysis, WhereNothingSurvivedTheLogReductionIsABound) {
  auto result = as_json(colony_statistics({{400, 600}, {0, 0}}));
  EXPECT_EQ(result["log_reduction"], 3);
  EXPECT_EQ(result["log_reduction_is_bound"], true);
}

TEST(Analysis, TimingsAreReadAsPeopleSaveThem) {
  for (const std::string& file : std::vector<std::string>{
           "599\n598.5", "\uFEFF9:59\r\n\r\n9:58.5\r\n", "Trial of 3 May\n\nRun;Time\n1;599\n;\n2;598,5\n",
           "seconds\n599\n598,5\n", "1,599\n2,598.5\n", utf16("No\tSECONDS\r\n7\t599\r\n9\t598,5\r\n"),
           "sep=,\nrun,time\n1,\"599 s\"\n2,\"0:09:58,5\"\r", "n\xB0;d\xE9lai\n1;599\n2;598,5"}) {
    EXPECT_THAT(read_timings(file, 10min), ElementsAre(599, 598.5)) << file;
  }
  EXPECT_THAT(read_timings("set,read\n600,599\n600,598\n", 10min, "READ"), ElementsAre(599, 598));
}

TEST(Analysis, TimingsThatAreWrongOrAmbiguousAreNeverGuessedAt) {
  const auto error = [](const std::string& file) { return error_of([&] { return read_timings(file, 10min); }); };
  EXPECT_THAT(error("599,5\n598,5\n"), HasSubstr("line 1: \"599,5\" may be one reading with a decimal comma"));
  EXPECT_THAT(error("set,read\n600,599\n"), HasSubstr("--column"));
  EXPECT_THAT(error("run,time\n1,598,5\n"), HasSubstr("several columns"));
  EXPECT_THAT(error("599\n9:59:00\n"), HasSubstr("line 2: \"9:59:00\" is nowhere near 10m"));
  EXPECT_THAT(error("599\noops\n"), HasSubstr("is not a time"));
  EXPECT_THAT(error("run,time\n1,599\n2,598\nMean,598.5\n"), HasSubstr("summary"));
  EXPECT_THAT(error("seconds\n"), HasSubstr("no readings"));
}

TEST(Analysis, CountsAreReadAsPeopleSaveThemOrRefused) {
  EXPECT_THAT(read_colony_counts(utf16("Before and after\n\nNo;AFTER (CFU);Before\n1;7;17 640\n2;0,5;882\n")).before,
              ElementsAre(17640, 882));
  const auto error = [](const std::string& file) { return error_of([&] { return read_colony_counts(file); }); };
  EXPECT_THAT(error("before;after\n17.640;140\n"), HasSubstr("thousands separator"));
  EXPECT_THAT(error("before,after\n17,640,140\n"), HasSubstr("comma inside a number"));
  EXPECT_THAT(error("before,after\nTNTC,1\n"), HasSubstr("is not a count"));
  EXPECT_THAT(error("before,after\n5,\n"), HasSubstr("empty count"));
  EXPECT_THAT(error("882,7\n"), HasSubstr("headings"));
}

}  // namespace
}  // namespace sterild::cli
