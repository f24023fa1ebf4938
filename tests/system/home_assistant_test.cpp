// No Home Assistant runs here. Jinja2 renders the templates, and the tests judge them by Home Assistant's rules.

#include <regex>

#include "daemon/api/public_status.hpp"
#include "daemon/gateway/mqtt/discovery.hpp"
#include "tests/support/statuses.hpp"
#include "tests/system/mqtt_fixture.hpp"

namespace sterild::test {
namespace {

// A missing key is an error here, where Home Assistant would only log it.
constexpr const char* renderer = R"(
import jinja2.sandbox, json, sys
templates, payloads = json.load(open(sys.argv[1], encoding="utf-8"))
jinja = jinja2.sandbox.ImmutableSandboxedEnvironment(undefined=jinja2.StrictUndefined)
compiled = {name: jinja.from_string(text) for name, text in templates.items()}
print(json.dumps([{name: each.render(value_json=payload) for name, each in compiled.items()} for payload in payloads]))
)";

// For each payload, what every template that reads that topic makes of it.
Json rendered(const Json& discovery, const std::string& topic, const Json& payloads) {
  auto templates = Json::object();
  for (const auto& [key, entity] : discovery["components"].items()) {
    if (entity.value("state_topic", "") == topic) templates[key] = entity["value_template"];
    if (entity.value("json_attributes_topic", "") == topic)
      templates[key + ".attributes"] = entity["json_attributes_template"];
    for (const auto& source : entity.value("availability", Json::array())) {
      if (source["topic"] == topic) templates[key + ".availability"] = source["value_template"];
    }
  }
  const Scratch scratch;
  const auto finished =
      run({"/usr/bin/python3", "-c", renderer, scratch.write("input", Json::array({templates, payloads}).dump())});
  if (finished.code != 0) throw std::runtime_error{finished.err};
  return Json::parse(finished.out);
}

std::string on_if(bool is_on) { return is_on ? "ON" : "OFF"; }
std::string printed(const Json& value) {
  if (value.is_null()) return "None";
  return value.is_string() ? value.get<std::string>() : value.dump();
}
bool is_among(const Json& options, const Json& value) { return std::ranges::count(options, value) == 1; }

// What every entity should show, worked out from the status without any template.
Json expected_of(const Json& status, const Json& shown) {
  const bool is_offered = status["remote_refusal"].is_null();
  const bool is_paused = status["state"] == "paused";
  Json expected{{"state", status["state"]},
                {"outcome", printed(status["outcome"])},
                {"ends_at", printed(status["ends_at"])},
                {"dose", printed(status["dose_mj_cm2"])},
                {"dose_source", printed(status["dose_source"])},
                {"check_due", on_if(!status["due"].empty())},
                {"lamp_hours", printed(status["lamp_hours"])},
                {"lamp", on_if(status["lamp"])},
                {"door", status["door"] == "none" ? "None" : on_if(status["door"] == "open")},
                {"fault", on_if(!status["fault"].is_null())},
                {"unfinished", on_if(!status["outcome"].is_null() && !status["unfinished"].is_null())},
                {"armed", on_if(!status["armed_for_ms"].is_null())},
                {"start.availability", is_offered && !is_paused ? "online" : "offline"},
                {"resume.availability", is_offered && is_paused ? "online" : "offline"},
                {"guard_motion", status["guards"].empty() ? "None" : on_if(status["guards"][0]["safe"] == false)}};
  EXPECT_EQ(Json::parse(shown["state.attributes"].get<std::string>())["label"], status["label"]);
  EXPECT_EQ(Json::parse(shown["fault.attributes"].get<std::string>())["message"],
            status["fault"].is_null() ? Json{} : status["fault"]["message"]);
  EXPECT_EQ(Json::parse(shown["dose.attributes"].get<std::string>())["at_least"], status["dose_is_bound"]);
  EXPECT_EQ(Json::parse(shown["check_due.attributes"].get<std::string>())["due"], status["due"]);
  for (const auto* key : {"state.attributes", "fault.attributes", "dose.attributes", "check_due.attributes"})
    expected[key] = shown[key];
  return expected;
}

void expect_rendered_well(const Json& discovery, const std::string& topic, const Json& statuses) {
  const auto all = rendered(discovery, topic, statuses);
  ASSERT_EQ(all.size(), statuses.size());
  for (std::size_t index = 0; index < all.size(); ++index) {
    const auto& shown = all[index];
    EXPECT_EQ(nlohmann::json(shown), nlohmann::json(expected_of(statuses[index], shown))) << statuses[index];
    for (const auto* key : {"state", "outcome"})
      EXPECT_TRUE(shown[key] == "None" || is_among(discovery["components"][key]["options"], shown[key])) << shown;
  }
}

Json discovery_for(const std::vector<std::string>& guards, bool takes_commands = true) {
  return Json::parse(gateway::mqtt::discovery_of({"0a", "Lab", "1.0", "t", guards, takes_commands}));
}

TEST(HomeAssistant, EveryTemplateRendersEveryState) {
  auto statuses = Json::array();
  for (auto status : every_status(10min)) {
    for (const bool has_nulls : {true, false}) {
      if (!has_nulls && status.cycle) status.cycle->tag.label = "{{ 1 / 0 }} \"'<\\";
      status.remote_refusal = has_nulls ? std::nullopt : std::optional{"not_armed"};
      auto& payload = statuses.emplace_back(as_json(public_status(status)));
      payload["ends_at"] = has_nulls ? Json{} : Json("2030-01-31T08:00:00Z");
      payload["lamp_hours"] = has_nulls ? Json{} : Json(0.0);
      if (!has_nulls) payload["dose_mj_cm2"] = 40.5;
      if (has_nulls && status.door == cycle::Door::closed) payload["door"] = "none";
    }
  }
  expect_rendered_well(discovery_for({"motion"}), "t/status", statuses);
}

TEST(HomeAssistant, AGuardsNameStaysText) {
  const std::vector<std::string> names{"back door", "back_door", "back-door", "a/+/#", "{{ 1 / 0 }}",
                                       "{% x",      "it's \"\\", "Дверь 🚪",   "None"};
  const auto discovery = discovery_for(names);
  auto statuses = Json::array();
  for (const auto& unsafe : names) {
    Status status;
    for (const auto& name : names) status.guards.push_back({name, name != unsafe});
    statuses.emplace_back(as_json(public_status(status))).update(Json{{"ends_at", nullptr}, {"lamp_hours", nullptr}});
  }
  const auto all = rendered(discovery, "t/status", statuses);
  for (std::size_t index = 0; index < names.size(); ++index) {
    std::vector<std::string> unsafe;
    for (const auto& [key, value] : all[index].items()) {
      if (key.starts_with("guard_") && value != "OFF") unsafe.push_back(discovery["components"][key]["name"]);
    }
    EXPECT_THAT(unsafe, ElementsAre("Guard " + names[index]));
  }
}

TEST(HomeAssistant, TheMessageKeepsItsRules) {
  const auto discovery = discovery_for({"a b", "a_b"});
  EXPECT_EQ(discovery["device"]["identifiers"][0], "sterild_0a");
  EXPECT_EQ(discovery["origin"]["name"], "sterild-gateway");
  EXPECT_FALSE(discovery.contains("availability_topic"));
  std::set<std::string> ids;
  for (const auto& [key, entity] : discovery["components"].items()) {
    EXPECT_TRUE(std::regex_match(key, std::regex{"[a-zA-Z0-9_-]+"})) << key;
    EXPECT_TRUE(ids.insert(entity["unique_id"]).second) << key;
    EXPECT_EQ(entity.value("device_class", "") == "enum", entity.contains("options")) << key;
    EXPECT_FALSE(entity.contains("options") && entity.contains("unit_of_measurement")) << key;
    EXPECT_EQ(entity.contains("expire_after"), entity.value("state_topic", "") == "t/status") << key;
    EXPECT_FALSE(entity.contains("retain")) << "a retained start would be refused";
    if (entity["platform"] != "button") continue;
    EXPECT_EQ(Json::parse(entity["payload_press"].get<std::string>())["method"], key);
  }
  EXPECT_THAT(discovery_for({}, false).dump(), Not(HasSubstr("command")));
}

TEST_F(Mqtt, HomeAssistantsBirthIsHeardWhateverItsPrefix) {
  go_online("home_assistant: true, discovery_prefix: ha");
  const auto announcements = [&] { return heard.all("ha/device/" + id + "/config").size(); };
  ASSERT_TRUE(eventually([&] { return announcements() == 1; }));
  broker.publish("homeassistant/status", "online");
  EXPECT_TRUE(eventually([&] { return announcements() == 2; }));
}

TEST_F(Mqtt, HomeAssistantsTemplatesRenderWhatIsReallyPublished) {
  go_online("home_assistant: true, commands: true", {"guards: {motion: {pin: 22, safe: low}}"});
  const auto discovery = Json::parse(broker.retained("homeassistant/device/" + id + "/config"));
  json({"start", "--duration", "1s"});
  ASSERT_TRUE(status_has(R"("state":"done")"));
  light();
  json({"sim", "guard", "motion", "unsafe"});
  ASSERT_TRUE(status_has(R"("state":"paused")"));
  const auto& stop = discovery["components"]["stop"];
  broker.publish(stop["command_topic"], stop["payload_press"]);
  ASSERT_TRUE(status_has(R"("outcome":"stopped")"));
  expect_every_record();

  const auto payloads = [&](const std::string& name) {
    auto all = Json::array();
    for (const auto& each : heard.all(topic(name))) all.push_back(Json::parse(each.payload));
    return all;
  };
  expect_rendered_well(discovery, topic("status"), payloads("status"));
  auto cycles = payloads("cycle");
  for (const auto* outcome : {"expired", "interrupted", "fault"})
    cycles.emplace_back(Json(cycles[1]))["outcome"] = outcome;
  auto types = Json::array();
  for (const auto& shown : rendered(discovery, topic("cycle"), cycles))
    types.push_back(Json::parse(shown["cycle"].get<std::string>())["event_type"]);
  EXPECT_EQ(types, discovery["components"]["cycle"]["event_types"]);
}

}  // namespace
}  // namespace sterild::test
