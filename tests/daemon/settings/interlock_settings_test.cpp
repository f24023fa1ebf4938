#include "daemon/settings/load.hpp"
#include "tests/support/scenario.hpp"
#include "tests/support/testing.hpp"

namespace sterild::settings {
namespace {

Loaded loaded_with(const std::string& change) { return load_text(test::cabinet_yaml({change}), "s.yaml"); }

TEST(InterlockSettings, TheExampleLoadsWithNoWarning) {
  const auto loaded = load_file(STERILD_SOURCE_DIR "/config/guarded.yaml");
  ASSERT_THAT(loaded.errors, IsEmpty());
  EXPECT_THAT(loaded.warnings, IsEmpty());
  EXPECT_THAT(loaded.settings->guards, ElementsAre("back-door", "e-stop", "motion"));
  EXPECT_EQ(loaded.settings->rules.contacts.latching, cycle::Contacts{cycle::guard_at(1)});
  EXPECT_EQ(loaded.settings->buzzer->tone->period, 370'370ns);
}

TEST(InterlockSettings, EachContradictionGivesItsLineAndTheWayOut) {
  std::string nine = "guards: {";
  for (const int pin : {7, 8, 9, 10, 11, 13, 19, 20, 21})
    nine += "g" + std::to_string(pin) + ": {safe: low, pin: " + std::to_string(pin) + "}, ";
  for (const auto& [change, error] : std::vector<std::pair<std::string, std::string>>{
           {"lamp: {relay: {pin: [17, 17], active: high}}",
            "2:26: lamp.relay.pin[1]: GPIO17 is already the lamp's relay line; choose"},
           {"lamp: {relay: {pin: [], active: high}}", "lamp.relay.pin: has no pin; give"},
           {"lamp: {relay: {pin: 17, active: high}, warning: 500ms}", "lamp.warning: is too short to heed; give"},
           {"lamp: {relay: {pin: 17, active: high}, warning: 1m, max_pause: 30s}",
            "before lamp.warning (1m) lets it resume; make"},
           {"door: {pin: 4, closed: low, second: {pin: 4, closed: high}}",
            "door.second.pin: GPIO4 is already the door switch's line"},
           {"door: {pin: 4, closed: low, second: {pin: 22}}", "door.second.closed: is missing; write"},
           {"guards: {lid: {pin: 4, safe: low}}", "guards.lid.pin: GPIO4 is already"},
           {"guards: {lid: {pin: 22}}", "guards.lid.safe: is missing; write"},
           {"guards: {lid: {pin: 22, safe: low, trip: latch}}", "guards.lid.trip: \"latch\" is not known here"},
           {"guards: {pir: {pin: 22, safe: low, clear_for: 10m}}",
            "every pause would expire before it could be resumed; shorten"},
           {nine + "}", "guards.g21: is one too many"},
           {"outputs: {fan: {pin: 17, during: lamp}}", "outputs.fan.pin: GPIO17 is already the lamp's relay line"},
           {"outputs: {fan: {pin: 13, during: []}}", "outputs.fan.during: is empty; list"},
           {"outputs: {fan: {pin: 13, during: [lmap]}}", "did you mean \"lamp\""},
           {"outputs: {horn: {pin: 13, during: [warning]}}", "would never be on, since there is no warning; add"},
           {"buzzer: {pin: 22, pwm: {frequency: 2kHz}}", "buzzer.pin: has no PWM on a Raspberry Pi; use"},
           {"buzzer: {pin: 18, active: low, pwm: {frequency: 2kHz}}", "buzzer.active: can't be low with `pwm`"},
           {"buzzer: {pin: 18, pwm: {frequency: 2700}}", "needs a unit; write it like 2.7kHz"},
           {"buzzer: {pin: 18, pwm: {frequency: 40kHz}}", "is hard to hear; give"}})
    EXPECT_THAT(loaded_with(change).errors,
                ElementsAre(AllOf(testing::ContainsRegex("^s.yaml:[0-9]+:"), HasSubstr(error))));
}

TEST(InterlockSettings, WiringThatWouldNotFailSafeGetsAWarning) {
  EXPECT_THAT(loaded_with("guards: {lid: {pin: 22, safe: low, pull: down}}").warnings,
              ElementsAre(HasSubstr("broken wire read as a safe guard")));
  EXPECT_THAT(loaded_with("lamp: {relay: {pin: [17, 2], active: high}}").warnings,
              ElementsAre(AllOf(HasSubstr("pulls GPIO2 high"), Not(HasSubstr("resistor")))));
}

}  // namespace
}  // namespace sterild::settings
