#include "daemon/analysis/colonies.hpp"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <cmath>
#include <random>

#include "tests/support/json.hpp"
#include "tests/support/testing.hpp"

namespace sterild::analysis {
namespace {

ColonyStatistics colonies_in(const std::string& file, std::optional<double> counting_limit = {}) {
  return colony_statistics(file, {.counting_limit = counting_limit});
}

void expect_means(const std::string& file, double before, double after) {
  ColonyStatistics result;
  ASSERT_EQ(error_of([&] { result = colonies_in(file); }), "no error") << file;
  EXPECT_NEAR(result.mean_before / before, 1, 1e-9) << file;
  EXPECT_NEAR(result.mean_after / after, 1, 1e-9) << file;
  EXPECT_FALSE(result.is_bound) << file;
}

TEST(Colonies, CountsWithTheStudysTotalsGiveItsFigures) {
  std::string file = "sample,before,after\n";
  for (int sample = 1; sample <= 20; ++sample)
    file += std::to_string(sample) + (sample % 2 == 0 ? ",800,5\n" : ",964,9\n");
  EXPECT_THAT(colony_table(colonies_in(file)), StartsWith("Samples         20\nMean before     882\nMean after      "
                                                          "7\nReduction       99.21 %\nLog reduction   2.10\n"));
}

TEST(Colonies, RoundingMakesNoBoundAndNoPercentageLookBetter) {
  EXPECT_THAT(colony_table(colonies_in("before,after\n600,0\n")), HasSubstr("Log reduction   more than 2.77,"));
  EXPECT_THAT(colony_table(colonies_in("before,after\n100000,12\n")), HasSubstr("Reduction       99.988000 %"));
}

std::string cautions_of(const std::string& file) {
  return fmt::to_string(fmt::join(colonies_in(file).sources.cautions, "\n"));
}

TEST(Colonies, DilutionsAreAllowedForAndTheResultSaysHow) {
  const auto result = colonies_in("sample,before,dilution 1,after,dilution 2\nA,150,10000,120,10\nB,170,10000,90,10\n");
  EXPECT_THAT(
      colony_table(result),
      testing::EndsWith(
          "Line 2          3.10 log  \"A\"\nLine 3          3.28 log  \"B\"\nRows used       2, on lines 2 to 3\n"
          "Columns used    \"before\", \"dilution 1\", \"after\", \"dilution 2\"\n"
          "Read as         \"before\" × \"dilution 1\" against \"after\" × \"dilution 2\"\nNot used        "
          "\"sample\""));
  EXPECT_EQ(as_json(result)["columns_not_used"], Json::array({"sample"}));
}

TEST(Colonies, ARowThatIsFarFromTheRestIsNamedWhateverItIsCalled) {
  for (const std::string name : {"untreated", "C", "未処理"}) {
    EXPECT_THAT(
        cautions_of("sample,before,after\nA,150,2\nB,170,3\n" + name + ",160,158\n"),
        HasSubstr(
            "Line 4 (\"" + name +
            "\") gives 0.01 log, which is far from the rest, and is pooled with them. They alone give 1.81 log."));
  }
  EXPECT_THAT(cautions_of("before,after\n2000,400\n2000,1950\n"), HasSubstr("Line 3 gives 0.01 log"));
  EXPECT_THAT(cautions_of("before,after\n90000,1000\n90000,100\n90000,10\n"),
              HasSubstr("The rows give from 1.95 log to 3.95 log"));
}

TEST(Colonies, AColumnThatSortsTheRowsByTheirResultsIsNamedWithEachGroupsFigure) {
  const std::string cleansers =
      "id,cleanser,cfu_before,cfu_after\n1,UV,220,2\n2,UV,180,2\n3,water,210,150\n4,water,190,170\n";
  EXPECT_THAT(
      cautions_of(cleansers),
      HasSubstr(R"("cleanser", and were pooled as if they did not: "UV" gives 2.00 log, "water" gives 0.10 log.)"));
  EXPECT_EQ(as_json(colonies_in(cleansers))["pooled_despite"], Json::array({"cleanser"}));
  EXPECT_THAT(
      cautions_of("id,fluence_Jm2,replicate,CFU_before,CFU_after\na,0,1,200,195\nb,100,1,200,20\nc,400,1,200,1\n"),
      HasSubstr(R"("0" gives 0.01 log, "100" gives 1.00 log, "400" gives 2.30 log)"));
  EXPECT_EQ(
      as_json(colonies_in("sample,Exposure (min),area,before,after\nA,5,25,200,20\nB,10,25,210,2\n"))["pooled_despite"],
      Json::array({"Exposure (min)"}));
}

TEST(Colonies, HonestReplicatesSeldomGetACautionAndTheirIntervalHoldsTheTruth) {
  EXPECT_EQ(cautions_of("sample,before,after,note\nA,150,2,not contaminated\nB,170,3,\n"), "");
  EXPECT_EQ(cautions_of("item,before,after,note\niPhone 12,150,2,70% ethanol\nkeys,170,3,\npen,190,2\n"), "");
  std::mt19937 random{3};
  int cautioned = 0;
  int covered = 0;
  for (int trial = 0; trial < 400; ++trial) {
    std::string file = "sample,day,before,after\n";
    for (int row = 0; row < 8; ++row) {
      const double load = 2000 * std::lognormal_distribution{0.0, 0.3}(random);
      file += fmt::format("S{},{},{},{}\n", row, row % 2, std::poisson_distribution{load}(random),
                          std::poisson_distribution{load / 100}(random));
    }
    const auto result = colonies_in(file);
    cautioned += result.sources.cautions.empty() ? 0 : 1;
    covered += result.low <= 2 && result.high >= 2 ? 1 : 0;
  }
  EXPECT_LE(cautioned, 20);
  EXPECT_GE(covered, 372);
  EXPECT_LT(covered, 400);
}

TEST(Colonies, TheUserMaySayWhichColumnIsWhich) {
  EXPECT_EQ(colony_statistics("id,N0,N\n1,200,50\n2,210,60\n3,190,4\n", {{"2", "3"}}).samples, 3);
  const std::string file = "Trial 3\nprobe,vorher,V1,nachher,V2\nA,210,1:10000,30,1:10\n";
  EXPECT_THAT(error_of([&] { return colonies_in(file); }), HasSubstr("--before and --after"));
  EXPECT_EQ(colony_statistics(file, {{"vorher", "4"}, {"V1", "v2"}}).mean_before, 2.1e6);
  EXPECT_THAT(error_of([&] {
                return colony_statistics(file, {{"vorher", "danach"}});
              }),
              HasSubstr("line 2 has \"probe\", \"vorher\""));
}

TEST(Colonies, WhatMayNotBelongNeverPassesWithoutACaution) {
  for (const auto& [file, caution] : std::vector<std::pair<std::string, std::string>>{
           {"before,area 1,after,area 2\n200,4,1,25\n", "figures that were not used"},
           {"All values are log10 CFU\nbefore,after\n6,2\n", "which was not used"},
           {"Controls diluted 100 times\nbefore,after\n6,2\n", "which was not used"},
           {"before,after,note\n6,2,10^-3\n", "which was not used"},
           {"id,before,after\nDilution,1000,10\nA,6,2\n", "which was not used"},
           {"Before plated at 1:1000\nbefore,after\n200,2\n", "which was not used"},
           {"before,after,note\n200,2,before 100 uL\n", "which was not used"},
           {"id,before,after\nA,200,2\nNo-UV control,200,195\n", "Line 3"},
           {"id,before,after\nA,200,2\nDF,1000,10\n", "Line 3"},
           {"before,unit,after,unit\n200,CFU/mL,2,CFU/L\n", "which was not used"},
           {"before,after,qualifier\n200,10,<\n", "which was not used"},
           {"before,after,note\n200,300,after TNTC\n", "which was not used"},
           {"before,after,include\n200,2,Y\n100,90,N\n", "Line 3"},
           {"id,before,after\nA,6,2\nB,8,4\nTotal,14,6\n", "Line 4"},
           {"id,before,after\nA,6,2\nB,8,4\nTotal count,14,6\n", "Line 4"},
           {"id,before,after\nA,6,2\nB,8,4\nMean count,7,3\n", "Line 4"},
           {"id,before,after\nA,60,2\nB,80,4\nStd. dev.,1.4,1.4\n", "Line 4"},
           {"id,before,after\nA,6,2\nB,8,4\nMax,8,4\n", "Line 4"},
           {"id,before,after\nA,6,2\nB,8,4\n,14,6\n", "left out"},
           {"id,before,after\nA,6,2\nB,8,4\nPromedio,7,3\n", "left out"},
           {"id,before,after\nS1,6,2\nS2,8,4\n合計,14,6\n", "left out"},
           {"Counts in thousands\nbefore,after\n6,2\n", "which was not used"},
           {"id,before,after\nA,200,2\nB,0,0\n", "no colonies before"},
           {"item,before,after\nphone,200,2\nkeys,210,3\ncontrol,>300,290\n", "Line 4"},
           {"with,before,after\nUV,>300,3\nUV,>300,2\nwater,>300,250\nwater,>300,280\n", "differ in \"with\""},
           {"id,before,after,D1,D2\nA,200,20,10000,10\nB,210,25,10000,10\n", "\"D1\" has figures"},
           {"before,after,fall\n13,10,3\n", "If they are logarithms"},
           {"id,before,after\nA,200,2\nB,320,4\nC,110,3\nMean (n=3),210,3\n", "left out"},
           {"id,before,after\nTotal,630,9\nA,200,2\nB,320,4\nC,110,3\n", "left out"},
           {"before,after,id\n200,2,1\n320,4,2\n260,3,Mean\n", "left out"},
           {"item,before,after\nphone,2.1e6,300\nkeys,3.2e6,410\npen,1.1e6,200\nMean,2.13e6,303\n", "Line 5"},
           {"item,before,after\nphone,200,20\nkeys,300,30\npen,100,10\nSD,100,10\n", "Line 5"},
           {"id,before,after\nS1,200,20\nS2,210,30\nControl 1,200,90\n", "Line 4"},
           {"id,before,after,dose\nA,20000,2000,10\nB,20000,450,20\n", "differ in \"dose\""},
           {"before,after,with\n20000,2000,UV\n20000,2010,UV\n20000,3800,H2O\n20000,3810,H2O\n", "differ in"},
           {"item,before,after\nPhone,60,2\nKeys,80,4\nMean,70,3\n", "Line 4"},
       })
    EXPECT_THAT(cautions_of(file), HasSubstr(caution)) << file;
  EXPECT_EQ(colonies_in("id,before,after\nA,60,2\nB,80,4\n合計,140,6\n").samples, 2);
}

TEST(Colonies, OneSampleGivesOneResultHoweverItsTableIsLaidOut) {
  for (const std::string& file : std::vector<std::string>{
           "before,after\n2.1e6,300",
           "No;AFTER (CFU);Before\n1;300;2 100 000",
           "Before and after\n\nbefore,after\n\"2,100,000\",300.0",
           "```\nbefore,after\n2100000,300\n```",
           "| before | after |\n| --- | --- |\n| 2.1×10⁶ | 3 x 10^2 |",
           "before\tafter\n2,1\32710^6\t300",
           "before,after\nCFU/ml,CFU/ml\n2100000,300",
           "before,after\n(x10^4),x100\n210,3",
           "before,after\n10^-4,10^-1\n210,30",
           "before (×10⁶ CFU/mL),after (CFU mL⁻¹)\n2.1,300",
           "before (millions),after (thousands)\n2.1,0.3",
           "before 1:10000,after 10 min (10-1)\n210,30",
           "\"before, diluted 1000x\",after (10-fold dilution)\n2100,30",
           "\"before (10^-3, 100 µl)\",after (1 ml)\n210,300",
           "dilution,before,dilution,after\n10^-4,210,10^-1,30",
           "after,DF,before,DF\n150,2,210,10000",
           "before,after,dilution_after,dilution_before\n210,30,-1,-4",
           "before,after,dilution before\n210,300,1:10000",
           "dilution after,after,dilution before,before\n1:10,30,1:10000,210",
           "dilution,before,after\n1/100,21000,3",
           "before,dilution (10^-x),after,dilution (10^-x)\n210,4,30,1",
           "before,dilution,volume (µl),after,dilution,volume (ml)\n210,1000,100,300,neat,1",
           "before,after,ml plated\n210000,30,0.1",
           "id,Before,,After,\n,count,dilution,count,dilution\nA,210,0.0001,30,0.1",
           "до;разведение;после;разведение\n210;10⁻⁴;30;10⁻¹",
           "Test log\nTemperature,22\nOrganism,before,after,note\nTotal coliforms,2100000,300,about average",
           "item,before,after\nSD card,2100000,300",
           "item,before,after\nRemote control,2100000,300\nPhone,2100000,300",
           "Student,Before,SD,After,SD\nMax,2100000,10,300,1",
           "id,before,after\n-,-,CFU\nA,2100000,300",
           "Before (-4),After -1\n210,30",
           "id,Pre-UV,post_uv\nA,2100000,300",
           "before,after,pre-wash\n2100000,300,no",
           "before,after,Notes\n2100000,300,swabbed; dried",
       }) {
    expect_means(file, 2.1e6, 300);
  }
  expect_means("Organism,before,after\nTotal coliforms,200,2\n", 200, 2);
  expect_means("log10 before,after (log CFU/ml)\n6.000,-1\n", 1e6, 0.1);
  expect_means("before,after\nlog10,log10\n6,2\n", 1e6, 100);
  expect_means("ln before,after (CFU)\n2,3\n", std::exp(2), 3);
}

TEST(Colonies, EveryNotationOfACountAndADilutionGivesTheSameFigure) {
  std::mt19937 random{7};
  const std::vector<std::string> counts{"{}.{}e{}",        "{}.{}E+0{}",   "{},{}x10^{}",
                                        "{}.{} × 10^({})", "{}.{}*10**{}", "{}.{}x10E{}"};
  const std::vector<std::string> dilutions{"10^-{0}", "10-{0}", "-{0}",      "1e-{0}", "1E+0{0}", "10^{0}",
                                           "1:1{1}",  "1/1{1}", "1 in 1{1}", "1{1}",   "1{1}x"};
  for (int trial = 0; trial < 500; ++trial) {
    const auto tenths = 10 + random() % 90;
    const auto power = random() % 4;
    const auto steps = 1 + random() % 8;
    const auto count = fmt::format(fmt::runtime(counts[random() % counts.size()]), tenths / 10, tenths % 10, power);
    const auto dilution =
        fmt::format(fmt::runtime(dilutions[random() % dilutions.size()]), steps, std::string(steps, '0'));
    expect_means(fmt::format("before;after;dilution before\n{};7;{}", count, dilution),
                 static_cast<double>(tenths) / 10 * std::pow(10, power + steps), 7);
  }
}

TEST(Colonies, WhereNothingSurvivedOrACountIsALimitTheReductionIsABound) {
  for (const std::string file :
       {"before,after\n400,0\n600,0", "before,after,dilution after\n10000,0,10", "before,after\n10000,<10",
        "before,after\n>3000,3", "before,after\nTNTC,3", "log before,log after\n4,≤1"}) {
    const auto result = colonies_in(file, 3000);
    EXPECT_NEAR(result.log_reduction, 3, 1e-9) << file;
    EXPECT_THAT(colony_table(result), HasSubstr("Log reduction   more than 3.00")) << file;
    EXPECT_EQ(as_json(result)["log_reduction_is_bound"], true);
  }
}

TEST(Colonies, WhatCouldChangeTheResultIsNeverPassedOver) {
  for (const auto& [file, cause] : std::vector<std::pair<std::string, std::string>>{
           {"882,7\n", "no row with the headings"},
           {"before;after\n17.640;140\n", "thousands separator"},
           {"before,after\n17,640,140\n", "comma inside a number"},
           {"before,after\n5,\n", "empty cell under \"after\""},
           {"before,after\nlots,1\n", "\"lots\" is not a count"},
           {"before,after\n2.1x106,1\n", "is not a count"},
           {"before,after\n10E6,1\n", "may mean a power of ten"},
           {"sample,before,after\nA,TNTC,3\nB,210,0\n", "line 2: \"TNTC\" means too numerous to count"},
           {"before,after\nTNTC,TNTC\n5,1\n", "give the counting limit"},
           {"before,after\n200,ND\n", "the detection limit"},
           {"before,after\n200,>300\n", "no upper limit"},
           {"before,after\n<10,1\n", "no lower limit"},
           {"before,dilution,after\n200,10,1\n", "may belong to either count"},
           {"before,after,dilution 1,dilution 2\n200,1,100,10\n", "may belong to either count"},
           {"before,dilution,after,dilution\n200,4,1,1\n", "\"4\" may be a factor or a power of ten"},
           {"before,dilution,after,dilution\n200,1,1,0\n", "\"1\" may be a factor or a power of ten"},
           {"before,dilution,after,dilution\n200,10-Apr,1,1\n", "is not a dilution"},
           {"before,dilution,after,dilution\n200,100,1,\n", "empty cell under \"dilution\""},
           {"before,after,volume\n200,1,100\n", "ml or in µl"},
           {"before,after,volume after\n200,1,0.1\n", "has no plated volume"},
           {"before (CFU/ml),after (CFU/100 ml)\n200,1\n", "different units"},
           {"before (CFU/ml),after (CFU/ml),dilution\n200,1,10\n", "is a concentration"},
           {"before (diluted),after\n200,1\n", "does not give it"},
           {"before (1000s),after\n200,1\n", "may scale the counts"},
           {"before,after (%)\n200,1\n", "worked out from the counts"},
           {"log(x+1) before,log(x+1) after\n5,1\n", "worked out from the counts"},
           {"log before,log after\n2000,1\n", "too large for a logarithm"},
           {"before 1,before 2,after\n200,210,1\n", "head the same thing"},
           {"before,,after,\n200,210,1\n", "has no heading"},
           {"Before,After,Log reduction\n6.2,3.2,3.0\n", "as logarithms are"},
           {"before,after\n6.21,3.21\n6.0,3.05\n", "as logarithms are"},
           {"Before,After (log10)\n6.2,3.2\n", "may hold logarithms"},
           {"before,after\n200 x 10^-4,2\n", "looks like a dilution"},
           {"before,dilution,after,dilution\n2.0E+06,1000,20,10\n", "more than a plate can hold"},
           {"before,after\n6,2\nbefore,after\n7,1\n", "second table"},
       }) {
    const auto& text = file;
    EXPECT_THAT(error_of([&] { return colonies_in(text); }), HasSubstr(cause)) << file;
  }
}

}  // namespace
}  // namespace sterild::analysis
