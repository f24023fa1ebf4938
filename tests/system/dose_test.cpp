#include <fmt/core.h>

#include "tests/system/terminal_fixture.hpp"

namespace sterild::test {
namespace {

using GuidedDose = TerminalFixture;

TEST_F(GuidedDose, IsCommissionedInATerminalAndThenShownEverywhere) {
  boot({"sensor: {model: as7331}"});
  json({"sim", "sensor", "ok", "--percent", "130"});
  json({"sim", "place", "<b>back", "--percent", "40"});
  const auto meter = [&] { return json({"sim", "place", "<b>back"})["dose_mj_cm2"].get<double>(); };
  json({"start", "--duration", "1s", "--wait"});
  EXPECT_THAT(ctl({"report"}).out, HasSubstr("has not been commissioned"));

  const auto shown = converse("dose commission --duration 10s", [&](const std::string& question) -> std::string {
    const auto asks = [&](const char* words) { return question.find(words) != std::string::npos; };
    if (asks("Light the lamp")) return "y";
    if (asks("needs a unit")) return fmt::format("{:.3f} mJ/cm2", meter());
    if (asks("What does the meter")) return "3";
    if (asks("first place")) return "<b>back";
    return asks("Which meter") ? "UVC-1" : "";
  });
  ASSERT_THAT(shown, AllOf(HasSubstr("Commissioning 1 is in force"), HasSubstr("exit 0")));

  const auto record = json({"start", "--dose", "0.5mJ/cm2", "--wait"})["record_id"].dump();
  EXPECT_GE(meter(), 0.5);
  EXPECT_THAT(ctl({"report", record}).out, HasSubstr("Number 1 applied"));
  EXPECT_THAT(ctl({"dose", "report"}).out,
              AllOf(HasSubstr("UVC-1"), HasSubstr("&#60;b&#62;back"), Not(HasSubstr("<b>back")), HasSubstr("<svg")));

  const auto reference = json({"dose", "show"})["commissioning"]["places"][0]["cycle"].dump();
  EXPECT_THAT(ctl({"report", reference}).out, HasSubstr("trial with no load"));
  EXPECT_THAT(ctl({"report", record}).out, Not(HasSubstr("trial with no load")));
  const auto failed = ctl({"dose", "check", "--at", reference + ":<b>back=1mJ/cm2"});
  EXPECT_EQ(failed.code, 1);
  EXPECT_THAT(failed.err, HasSubstr("the check FAILED"));
  EXPECT_THAT(ctl({"report", record}).out, HasSubstr("so this cycle may have had less than the dose shown"));
  EXPECT_THAT(ctl({"metrics"}).out, AllOf(HasSubstr(R"(sterild_check_due{check="commissioning"} 1)"),
                                          HasSubstr(R"(sterild_dose_source{source="measured"} 1)")));
}

TEST_F(GuidedDose, IsPlannedForATubeWithNoDaemon) {
  const Arguments tube{"dose", "plan", "40mJ/cm2", "--uvc-power", "1.2W", "--length", "15cm"};
  const auto plan = ctl(tube + Arguments{"--distance", "8cm"});
  EXPECT_THAT(plan.out, AllOf(HasSubstr("1.27 mW/cm²"), HasSubstr("This is rough"), HasSubstr("promises no kill")));
  EXPECT_EQ(load_settings(cabinet_yaml({plan.out.substr(plan.out.find("programs:"))})).programs.at(0).duration, 104s);
  EXPECT_EQ(ctl(tube).code, 2);
  EXPECT_THAT(ctl(tube + Arguments{"--distance", "8"}).err, HasSubstr("needs a unit"));
}

}  // namespace
}  // namespace sterild::test
