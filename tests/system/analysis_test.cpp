#include <set>

#include "tests/system/daemon_fixture.hpp"

namespace sterild::test {
namespace {

using AnalyzeResponse = DaemonFixture;

TEST_F(AnalyzeResponse, GivesEachPlateTheDoseThatItsCycleReallyGave) {
  const auto plates = scratch.write("plates.csv", "cycle,count\n0,1000\n1,100\n2,10\n");
  const Arguments command{"analyze", "response", plates, "--cycle", "cycle", "--count", "count"};
  EXPECT_EQ(ctl(command).code, 3) << "only this needs a daemon";
  boot({"sensor: {model: as7331}"});
  EXPECT_THAT(ctl(command).err, HasSubstr("line 3: \"1\" can't be looked up"));
  json({"start", "--dose", "500mJ/cm2"});
  ASSERT_TRUE(eventually([&] { return json({"status"})["dose_mj_cm2"] > 0; }));
  json({"stop"});
  json({"start", "--dose", "2mJ/cm2", "--wait"});

  const auto result = json(command + Arguments{"--output", scratch.path("study.html")});
  std::set<double> recorded{0};
  for (const auto* id : {"1", "2"})
    recorded.insert(json({"history"})["cycles"][2 - std::stoul(id)]["dose_mj_cm2"].get<double>());
  std::set<double> used;
  for (const auto& dose : result["groups"][0]["doses"]) used.insert(dose["dose_mj_cm2"].get<double>());
  EXPECT_EQ(used, recorded);
  EXPECT_THAT(read_file(scratch.path("study.html")),
              AllOf(HasSubstr("Cycle 1 was NOT FINISHED"), HasSubstr("simulated"), HasSubstr("<svg")));
  EXPECT_THAT(result.dump(), Not(HasSubstr("Cycle 2's dose is only a lower limit")));
  EXPECT_EQ(ctl(command + Arguments{"--output", plates}).code, 2);
}

}  // namespace
}  // namespace sterild::test
