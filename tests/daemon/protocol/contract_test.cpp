#include "daemon/protocol/methods.hpp"
#include "tests/support/scripted_daemon.hpp"
#include "tests/support/testing.hpp"

namespace sterild::protocol {
namespace {

template <typename T>
T read_from(const Json& given) {
  return json::read<T>(json::Value::parse(given.dump()));
}

TEST(Contract, ANewerStatusKeepsItsWordsAndIsNeverTakenForComplete) {
  const auto status = read_from<json::Received<Status>>(test::newer_status());
  EXPECT_EQ(status.state.text(), "venting");
  EXPECT_EQ(status.fault->code.text(), "fan_stalled");
  EXPECT_EQ(status.warnings.at(0).code, "filter");
  EXPECT_FALSE(status.door == cycle::Door::closed);
  EXPECT_FALSE(status.is_complete());
  EXPECT_EQ(as_json(status), test::newer_status()) << "it is passed on whole";
}

TEST(Contract, AnOlderDaemonsRecordsAreRead) {
  const auto released = Json::parse(test::read_file(STERILD_SOURCE_DIR "/tests/fixtures/records-1.json"));
  auto again = as_json(read_from<Page<CycleRecord>>(released));
  ASSERT_FALSE(again["cycles"].empty());
  for (auto& cycle : again["cycles"]) {
    for (const auto* added : {"evidence", "dose_is_bound", "commissioning", "sensor_dose_mj_cm2", "operator",
                              "end_clock_synchronised", "settings", "clock", "scheduled_for"}) {
      EXPECT_EQ(cycle.at(added), nullptr);
      cycle.erase(added);
    }
    cycle.erase("relay_ms");
  }
  EXPECT_EQ(again["cycles"], released["cycles"]);
}

TEST(Contract, AWrongValueIsNamedByItsPlace) {
  auto status = test::newer_status();
  status["fault"]["cause_remains"] = "yes";
  EXPECT_THAT(error_of([&] { read_from<Status>(status); }), StartsWith("fault: cause_remains: must be"));
  EXPECT_THAT(error_of([] { read_from<Press>({{"button", "strat"}}); }), HasSubstr("did you mean \"start\""));
  EXPECT_THAT(error_of([] { read_from<PageRequest>({{"limit", 1001}}); }), HasSubstr("1 to 1000"));
}

}  // namespace
}  // namespace sterild::protocol
