#include "daemon/analysis/response.hpp"

#include <cmath>
#include <random>

#include "tests/support/json.hpp"
#include "tests/support/process.hpp"
#include "tests/support/testing.hpp"

namespace sterild::analysis {
namespace {

Response response_in(const std::string& file, StudyOptions options = {}) {
  if (!options.dose && !options.cycle) options.dose = "dose";
  if (!options.count && !options.log_count) options.count = "count";
  return response_of(read_study(file, options));
}

TEST(DoseResponse, AgreesWithStatsmodelsAndScipyOn200Studies) {
  std::mt19937 random{11};
  const auto between = [&](double low, double high) { return std::uniform_real_distribution{low, high}(random); };
  const std::string headings = "study,dose,count\n";
  std::string all = headings;
  std::vector<std::string> studies(200);
  for (int number = 0; auto& rows : studies) {
    const auto doses = 5 + random() % 4;
    const double step = between(0.5, 40);
    const double shape = between(0.6, 1.8);
    const double decades = between(3, 5);
    std::normal_distribution noise{0.0, between(0.02, 0.2)};
    for (unsigned level = 0; level < doses; ++level) {
      for (auto left = number % 4 == 0 ? 1 : 2 + random() % 3; left > 0; --left) {
        const double fall = decades * std::pow(level / static_cast<double>(doses - 1), shape);
        rows += fmt::format("s{},{:.2f},{:.6e}\n", number, level * step, std::pow(10, 7 - fall + noise(random)));
      }
    }
    all += rows;
    ++number;
  }
  const test::Scratch scratch;
  const auto ran = test::run({"/usr/bin/python3", STERILD_SOURCE_DIR "/tests/daemon/analysis/reference.py",
                              scratch.write("studies.csv", all)});
  ASSERT_EQ(ran.code, 0) << ran.err;
  const auto reference = Json::parse(ran.out);
  ASSERT_EQ(reference.size(), studies.size());

  for (const auto& rows : studies) {
    const auto own = response_in(headings + rows, {.by = "study"}).groups.at(0);
    SCOPED_TRACE(*own.name);
    const auto& theirs = reference[*own.name];
    for (std::size_t level = 1; level < own.doses.size(); ++level) {
      EXPECT_NEAR(*own.doses[level].log_reduction, theirs["reductions"][level - 1], 1e-9);
      ASSERT_EQ(own.doses[level].low.has_value(), !theirs["intervals"].is_null());
      if (!own.doses[level].low) continue;
      EXPECT_NEAR(*own.doses[level].low, theirs["intervals"][level - 1][0], 1e-8);
      EXPECT_NEAR(*own.doses[level].high, theirs["intervals"][level - 1][1], 1e-8);
    }
    EXPECT_NEAR(own.linear.d90.value(), theirs["d90"], 1e-8);
    EXPECT_NEAR(own.linear.low.value(), theirs["d90_interval"][0], 1e-7);
    EXPECT_NEAR(own.linear.high.value(), theirs["d90_interval"][1], 1e-7);
    EXPECT_NEAR(own.linear.misfit_p.value(), theirs["misfit_p"], 1e-8);
    EXPECT_NEAR(own.weibull.value().delta / theirs["weibull"][0].get<double>(), 1, 1e-4);
    EXPECT_NEAR(own.weibull.value().p, theirs["weibull"][1], 1e-4);
  }
}

// Each sample is plated at two dilutions, and the highest doses give clear plates.
TEST(DoseResponse, TheIntervalHoldsTheTrueD90In93To97PercentOf2000Studies) {
  std::mt19937 random{12};
  int covered = 0;
  for (int study = 0; study < 2000; ++study) {
    const double d90 = std::uniform_real_distribution{1.0, 20.0}(random);
    std::string file = "sample,dose,count,dilution\n";
    for (int sample = 0; sample < 18; ++sample) {
      const int level = sample / 3;
      const double decades = level < 5 ? level : 8;
      const double load = std::pow(10, 6 - decades + std::normal_distribution{0.0, 0.15}(random));
      for (const double dilution : {std::pow(10, std::max(3 - level, 0)), std::pow(10, std::max(4 - level, 1))}) {
        const int colonies = std::poisson_distribution{load / dilution}(random);
        file += fmt::format("{},{:.5f},{},1:{}\n", sample, decades * d90,
                            colonies > 300 ? "TNTC" : std::to_string(colonies), dilution);
      }
    }
    const auto fit = response_in(file, {.dilution = "dilution", .sample = "sample"}).groups[0].linear;
    covered += fit.low <= d90 && fit.high.value_or(HUGE_VAL) >= d90 ? 1 : 0;
  }
  std::cout << covered << " of 2000\n";
  EXPECT_GE(covered, 1860);
  EXPECT_LE(covered, 1940);
}

TEST(DoseResponse, ReadsOnePlateToARowWithItsUnits) {
  const auto result = response_in(
      "experiment,organism,replicate,dose_J_m2,colonies,dilution_log,plated_uL\n1,E. coli,1,0,150,4,100\n"
      "1,E. coli,2,0,170,4,100\n1,E. coli,1,400,120,1,100\n1,E. coli,2,400,90,1,100\n",
      {.dose = "dose_J_m2", .count = "colonies", .dilution = "dilution_log", .volume = "plated_uL"});
  EXPECT_THAT(response_table(result), testing::ContainsRegex("\n40 +2 +3.18 +2.[0-9]+ to 3."));
  EXPECT_THAT(result.sources.cautions, IsEmpty());
  const auto group = as_json(result)["groups"][0];
  EXPECT_EQ(group["name"], nullptr);
  EXPECT_EQ(group["weibull"], nullptr);
  EXPECT_EQ(group["linear"]["fits"], nullptr);

  for (const auto* file : {"dose (J/m²);count\n0;6\n100;5,0\n", "dose,count\nmJ/cm2,\n0,6\n10,5\n",
                           "id,dose,count\nA,0,6\nB,10,5\nTotal,10,11\n", "Title\ndose,count\n0,6\n100 J/m2,5\n",
                           "dose (J per m2),count\n0,6\n100,5\n", "dose [µW·s cm⁻²],count\n0,6\n10000,5\n"})
    EXPECT_NEAR(response_in(file, {.log_count = "count"}).groups[0].linear.d90.value(), 10, 1e-9) << file;
  EXPECT_THAT(response_in("dose,count,dilution\n0,100,1\n5,1,1\n").sources.cautions,
              ElementsAre(HasSubstr("taken as mJ/cm²"), HasSubstr("--dilution")));
}

TEST(DoseResponse, ClearAndUncountablePlatesGiveBoundsAndNoFalseTail) {
  const auto result = response_in(
      "dose,count\n0,1e5\n0,1.1e5\n1,TNTC\n2,1000\n2,1100\n4,10\n4,11\n6,0\n6,1\n8,0\n8,0\n10,1\n", {.unit = 1});
  const auto& group = result.groups[0];
  EXPECT_NEAR(group.linear.d90.value(), 1, 1e-9);
  EXPECT_EQ(group.linear.fits, true);
  EXPECT_EQ(group.highest_fitted, 4);
  EXPECT_THAT(response_table(result), AllOf(testing::ContainsRegex("\n1 +1 +less than 2.54"),
                                            testing::ContainsRegex("\n8 +2 +more than 5.02 +4.[0-9]+ or more")));
  EXPECT_THAT(result.sources.cautions, Contains("The fits stop below 6 mJ/cm², where a sample was clear."));
  const auto both = response_in("dose,count\n0,>300\n1,>300\n2,3\n").groups[0].doses;
  EXPECT_EQ(both[1].log_reduction, std::nullopt);
  EXPECT_EQ(both[2].bound, "more_than");
}

TEST(DoseResponse, WhatMayBeWrongWithThePlatesGetsACaution) {
  const auto cautions_of = [](const std::string& rows) {
    return response_in("dose,count,D,s,note\n0,200,10000,a\n0,210,10000,b\n" + rows,
                       {.dilution = "D", .sample = "s", .unit = 1})
        .sources.cautions;
  };
  EXPECT_THAT(cautions_of("10,>300,10,a\n10,0,100,a\n"), Contains(HasSubstr("line 4 contradict each other")));
  EXPECT_THAT(cautions_of("10,200,10,a\n10,200,1000,a\n"), Contains(HasSubstr("contradict each other")));
  EXPECT_THAT(cautions_of("10,200,10,a,diluted 1:100\n"), Contains(HasSubstr("which was not used")));
  EXPECT_THAT(cautions_of("10,>300,10,a\n10,25,100,a\n10,0,1000,a\n"), IsEmpty());
}

// One colony is 1 ± 1, however well two such plates agree.
TEST(DoseResponse, ADosesIntervalIsNeverNarrowerThanCountingAllows) {
  const auto result = response_in("dose,count\n0,250\n0,250\n10,1\n10,1\n");
  EXPECT_NEAR(result.groups[0].doses[1].low.value(), 1.79, 0.01);
  EXPECT_THAT(result.sources.cautions, Contains(HasSubstr("agree better than the counting")));
}

TEST(DoseResponse, SaysWhenTheLineDoesNotFitAndNeverExtrapolates) {
  const auto tailing =
      response_in("dose,count\n0,6\n0,6.1\n1,4\n1,4.1\n4,2\n4,2.1\n9,0\n9,0.1\n", {.log_count = "count"}).groups[0];
  EXPECT_EQ(tailing.linear.fits, false);
  EXPECT_NEAR(tailing.weibull.value().p, 0.5, 1e-4);
  const auto weak = response_in("dose,count\n0,1000\n0,990\n1,800\n2,600\n3,500\n");
  EXPECT_EQ(std::tuple(weak.groups[0].linear.d90, weak.groups[0].linear.high), std::tuple(std::nullopt, std::nullopt));
  EXPECT_FALSE(weak.groups[0].weibull);
  EXPECT_THAT(response_table(weak), HasSubstr("more than 3 mJ/cm²"));
}

TEST(DoseResponse, GroupsThatDifferAreNamedUnlessTheyAreAnalysedApart) {
  std::string file = "dose,count,<b>\n";
  for (int dose = 0; dose < 5; ++dose) file += fmt::format("{0},{1},a\n{0},{2},<i>\n", dose, 6 - dose, 6 - dose / 2.0);
  EXPECT_THAT(response_in(file, {.log_count = "count"}).sources.cautions,
              Contains(HasSubstr("The rows differ in \"<b>\"")));
  const auto apart = response_in(file, {.log_count = "count", .by = "<b>", .unit = 1});
  EXPECT_THAT(apart.sources.cautions, IsEmpty());
  EXPECT_NEAR(apart.groups.at(0).linear.d90.value(), 2, 1e-9);
  EXPECT_THAT(response_report(apart, "<u>.csv"), Not(AnyOf(HasSubstr("<i>"), HasSubstr("<u>"))));
}

TEST(DoseResponse, AnErrorNamesTheLineAndTheWayOut) {
  for (const auto& [file, error] : std::vector<std::pair<std::string, std::string>>{
           {"dose,count\n0,100\n0,90\n", "line 2: the study has too few doses, since it has only controls; add"},
           {"dose,count\n5,100\n9,90\n", "line 2: the study has no control; add"},
           {"dose,cfu\n0,100\n", "has no column \"count\"; line 1 has \"dose\", \"cfu\"; name a column"},
           {"dose,count\n0,100\n5,-3\n", "line 3: \"-3\" is not a count; write"},
           {"dose,count\n0,100\n-5,3\n", "line 3: \"-5\" is not a dose; write"},
           {"dose,count\n0,0\n5,0\n", "line 2: this control has no colonies"},
           {"dose,count\n0,100\n,3\n", "line 3: \"3\" is in a row with an empty cell under \"dose\""},
           {"dose,count (log10)\n0,6\n5,3\n", "--log-count"},
           {"dose,count\n0,6.2\n10,4.1\n", "as logarithms are"},
           {"dose (x1000 uWs/cm2),count\n0,200\n10,4\n", "has a factor"},
           {"0,100\n5,3\n", "add a row of headings"},
           {"", "is empty"}}) {
    const auto& text = file;
    EXPECT_THAT(error_of([&] { return response_in(text); }), HasSubstr(error));
  }
}

}  // namespace
}  // namespace sterild::analysis
