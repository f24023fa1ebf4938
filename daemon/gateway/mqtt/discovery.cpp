#include "daemon/gateway/mqtt/discovery.hpp"

#include <fmt/core.h>

#include "daemon/gateway/mqtt/status_topic.hpp"
#include "daemon/protocol/messages.hpp"
#include "daemon/protocol/words.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::gateway::mqtt {
namespace {

using json::Value;
using Texts = std::vector<std::pair<const char*, std::string>>;

Value object_of(const Texts& texts, const Value::Members& more = {}) {
  Value::Members members;
  for (const auto& [name, text] : texts) members.emplace_back(name, Value{text});
  members.insert(members.end(), more.begin(), more.end());
  return Value::object(std::move(members));
}

template <typename Enum>
Value words_as_json() {
  const auto words = words_of<Enum>();
  return json::write(std::vector<std::string>(words.begin(), words.end()));
}

// The text with each character but ASCII's letters and digits written as `format` says.
std::string spelt_out(const std::string& text, fmt::format_string<std::uint32_t> format) {
  std::string out;
  for (const char32_t letter : text::decode(text).value_or(U"")) {
    const bool is_plain = letter < 0x80 && std::isalnum(static_cast<int>(letter)) != 0;
    out += is_plain ? std::string{static_cast<char>(letter)} : fmt::format(format, std::uint32_t{letter});
  }
  return out;
}

// Home Assistant takes a template's `None` for unknown, and that is how Jinja prints a null.
std::string printing(std::string_view expression) { return fmt::format("{{{{ {} }}}}", expression); }

class Components {
 public:
  explicit Components(const Device& device) : device_{device} {}

  void add(const std::string& key, const char* platform, const std::string& name, Texts texts,
           const Value::Members& more = {}) {
    texts.insert(
        texts.begin(),
        {{"platform", platform}, {"unique_id", fmt::format("sterild_{}_{}", device_.id, key)}, {"name", name}});
    auto members = more;
    if (std::string_view{platform}.ends_with("sensor"))
      members.emplace_back("expire_after", Value{std::int64_t{StatusTopic::online_life.count()}});
    all.emplace_back(key, object_of(texts, members));
  }

  void sensor(const std::string& key, const std::string& name, std::string_view value, Texts texts,
              const Value::Members& more = {}) {
    add(key, "sensor", name, reading(value, std::move(texts)), more);
  }

  void binary_sensor(const std::string& key, const std::string& name, std::string_view is_on, Texts texts,
                     std::string_view is_known = "") {
    auto value = fmt::format("'ON' if {} else 'OFF'", is_on);
    if (!is_known.empty()) value = fmt::format("({}) if {} else none", value, is_known);
    add(key, "binary_sensor", name, reading(value, std::move(texts)));
  }

  // With `is_offered`, the button is greyed out while that is false of the status.
  void button(const char* method, const std::string& name, const char* icon, std::string_view is_offered = "") {
    std::vector<Value> availability{online()};
    if (!is_offered.empty()) {
      availability.push_back(
          object_of({{"topic", status_topic()},
                     {"value_template", printing(fmt::format("'online' if {} else 'offline'", is_offered))}}));
    }
    const auto request = protocol::request_line({Value{std::string{"home-assistant"}}, method, Value::object({})});
    add(method, "button", name,
        {{"icon", icon}, {"command_topic", device_.topic + "/command"}, {"payload_press", request}},
        {{"availability", Value::array(availability)}});
  }

  [[nodiscard]] Value online() const { return object_of({{"topic", device_.topic + "/availability"}}); }
  [[nodiscard]] std::string status_topic() const { return device_.topic + "/status"; }

  Value::Members all;

 private:
  [[nodiscard]] Texts reading(std::string_view value, Texts texts) const {
    texts.insert(texts.begin(), {{"state_topic", status_topic()}, {"value_template", printing(value)}});
    return texts;
  }

  const Device& device_;
};

void add_readings(Components& components) {
  const auto attributes = [&](const char* device_class, std::string_view mapping) -> Texts {
    return {{"device_class", device_class},
            {"json_attributes_topic", components.status_topic()},
            {"json_attributes_template", printing(fmt::format("{} | tojson", mapping))}};
  };
  components.sensor(
      "state", "State", "value_json.state",
      attributes("enum", "dict(program=value_json.program, label=value_json.label, reason=value_json.reason)"),
      {{"options", words_as_json<cycle::Phase>()}});
  components.sensor("outcome", "Outcome", "value_json.outcome", {{"device_class", "enum"}},
                    {{"options", words_as_json<cycle::Outcome>()}});
  components.sensor("ends_at", "End time", "value_json.ends_at", {{"device_class", "timestamp"}});
  components.sensor("dose", "Dose", "value_json.dose_mj_cm2",
                    {{"unit_of_measurement", "mJ/cm²"},
                     {"icon", "mdi:sun-wireless"},
                     {"json_attributes_topic", components.status_topic()},
                     {"json_attributes_template", printing("dict(at_least=value_json.get('dose_is_bound')) | tojson")}},
                    {{"suggested_display_precision", Value{std::int64_t{1}}}});
  components.sensor("dose_source", "Dose source", "value_json.dose_source", {{"device_class", "enum"}},
                    {{"options", words_as_json<DoseSource>()}});
  components.binary_sensor("check_due", "Check due", "value_json.get('due')",
                           attributes("problem", "dict(due=value_json.get('due'))"));
  components.sensor("lamp_hours", "Lamp hours", "value_json.lamp_hours",
                    {{"device_class", "duration"}, {"unit_of_measurement", "h"}, {"state_class", "total_increasing"}},
                    {{"suggested_display_precision", Value{std::int64_t{1}}}});
  components.binary_sensor("lamp", "UV lamp", "value_json.lamp", {{"device_class", "light"}},
                           "value_json.lamp is not none");
  components.binary_sensor("door", "Door", "value_json.door == 'open'", {{"device_class", "door"}},
                           "value_json.door in ['open', 'closed']");
  components.binary_sensor(
      "fault", "Fault", "value_json.fault",
      attributes(
          "problem",
          "dict(code=(value_json.fault or dict()).get('code'), message=(value_json.fault or dict()).get('message'))"));
  components.binary_sensor(
      "unfinished", "Not finished",
      "value_json.outcome is not none and (value_json.outcome != 'completed' or value_json.get('unfinished'))",
      {{"device_class", "problem"}});
  components.binary_sensor("armed", "Armed", "value_json.armed_for_ms is not none", {{"icon", "mdi:shield-key"}});
}

// A guard is found by its name, so that it never shows another's state while the settings change.
void add_guard(Components& components, const std::string& name) {
  const auto found =
      fmt::format("(value_json.guards or []) | selectattr('name', 'eq', '{}') | list", spelt_out(name, "\\U{:08x}"));
  components.binary_sensor("guard_" + spelt_out(name, "_{:x}_"), "Guard " + name,
                           fmt::format("not ({})[0].safe", found), {{"device_class", "safety"}}, found);
}

}  // namespace

std::string discovery_of(const Device& device) {
  Components components{device};
  add_readings(components);
  for (const auto& guard : device.guards) add_guard(components, guard);
  components.add("cycle", "event", "Cycle ended",
                 {{"state_topic", device.topic + "/cycle"},
                  {"value_template", printing("dict(value_json, event_type=value_json.outcome) | tojson")}},
                 {{"event_types", words_as_json<cycle::Outcome>()}});
  if (device.takes_commands) {
    components.button("stop", "Stop", "mdi:stop");
    components.button("pause", "Pause", "mdi:pause");
    components.button("start", "Start", "mdi:play",
                      "value_json.remote_refusal is none and value_json.state != 'paused'");
    components.button("resume", "Resume", "mdi:play-pause",
                      "value_json.remote_refusal is none and value_json.state == 'paused'");
  }

  return object_of({{"availability_mode", "all"}},
                   {{"device", object_of({{"name", device.name},
                                          {"model", "UV-C cabinet"},
                                          {"serial_number", device.id},
                                          {"sw_version", device.version}},
                                         {{"identifiers", json::write(std::vector{"sterild_" + device.id})}})},
                    {"origin", object_of({{"name", "sterild-gateway"}, {"sw_version", STERILD_VERSION}})},
                    {"availability", Value::array({components.online()})},
                    {"components", Value::object(components.all)}})
      .line();
}

}  // namespace sterild::gateway::mqtt
