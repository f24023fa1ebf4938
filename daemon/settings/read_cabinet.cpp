#include "daemon/settings/read_cabinet.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/protocol/words.hpp"
#include "daemon/settings/document.hpp"
#include "daemon/settings/read_contacts.hpp"
#include "daemon/settings/read_displays.hpp"
#include "daemon/settings/read_light.hpp"
#include "daemon/settings/read_outputs.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::settings {
namespace {

constexpr Duration longest_time = 24h;

std::optional<safety::HeartbeatLine> read_heartbeat(const Field& field, PinLedger& pins) {
  const auto heartbeat = field.mapping({"pin", "hold"});
  if (!heartbeat) return std::nullopt;
  safety::HeartbeatLine line{pins.claim(heartbeat["pin"], {"heartbeat line"}).value_or(Pin{})};
  line.hold = heartbeat["hold"].duration(20ms, 10s).value_or(line.hold);
  return line;
}

// Returns whether max_on can be trusted.
bool read_lamp(const Field& field, PinLedger& pins, Settings& settings) {
  const auto lamp = field.required("add `lamp: {relay: {pin: 17, active: high}}`")
                        .mapping({"relay", "max_on", "min_off", "max_pause", "heartbeat", "sense", "strike_time",
                                  "afterglow", "rated_life", "rated_starts", "irradiance", "warm_up",
                                  "end_of_life_percent", "require_light", "warning"});
  settings.wiring.relays = read_relays(lamp["relay"], pins);
  settings.wiring.heartbeat = read_heartbeat(lamp["heartbeat"], pins);
  if (const auto sense = lamp["sense"].mapping({"pin", "lit", "pull"})) {
    const auto lit = sense["lit"].required("write the level that means light, high or low").level();
    settings.wiring.sense = read_contact(sense, lit, "light sensor's line", pins);
  }
  settings.lamp = read_lamp_health(lamp);

  auto& rules = settings.rules;
  const auto max_on = lamp["max_on"].duration(cycle::shortest_cycle, longest_time);
  rules.max_on = max_on.value_or(rules.max_on);
  rules.min_off = lamp["min_off"].duration(0s, 1h).value_or(rules.min_off);
  rules.strike_time = lamp["strike_time"].duration(100ms, 1min).value_or(rules.strike_time);
  rules.afterglow = lamp["afterglow"].duration(100ms, 1min).value_or(rules.afterglow);
  rules.irradiance = lamp["irradiance"].parsed(parse_irradiance);
  rules.warm_up = lamp["warm_up"].duration(0s, 1h).value_or(rules.warm_up);
  rules.warning = lamp["warning"].duration(0s, 10min).value_or(0s);
  if (rules.warning > 0s && rules.warning < 1s)
    lamp["warning"].error("is too short to heed; give 1s or more, or 0s for none");

  // The default is lengthened by a long wait before lighting, so that the wait does not use the pause up.
  const auto wait = std::max(rules.min_off, rules.warning);
  const auto max_pause = lamp["max_pause"].duration(1s, longest_time);
  rules.max_pause = max_pause.value_or(std::max(rules.max_pause, 2 * wait));
  if (rules.max_pause <= wait) {
    lamp["max_pause"].error(fmt::format("would expire every pause before lamp.{} ({}) lets it resume; make it longer",
                                        wait == rules.min_off ? "min_off" : "warning", format_duration(wait)));
  }
  return max_on || !lamp["max_on"];
}

std::optional<Duration> read_cycle_time(const Field& field, std::optional<Duration> max_on) {
  const auto time = field.duration(cycle::shortest_cycle, longest_time);
  if (time && max_on && *time > *max_on) {
    field.error(fmt::format("{} is longer than lamp.max_on ({}); shorten it, or raise max_on", format_duration(*time),
                            format_duration(*max_on)));
  }
  return time;
}

std::vector<Program> read_programs(const Field& field, std::optional<Duration> max_on, bool knows_dose) {
  constexpr std::string_view remedy = "add at least one, as in `programs: {quick: {duration: 5m}}`";
  if (field.required(remedy).is_empty()) field.error(fmt::format("is empty; {}", remedy));

  std::vector<Program> programs;
  for (const auto& [name, entry] : field.entries()) {
    if (!entry.check_name(name)) continue;
    if (find_program(programs, name)) entry.error("has the same letters as another program's name; remove one of them");
    const auto program = entry.mapping({"duration", "dose", "max_duration", "min_duration"});
    const auto least = program["min_duration"];
    const auto limit = program["max_duration"];
    if (const auto dose = program["dose"]) {
      if (program["duration"]) dose.error("can't go with a duration; remove one, or limit the time with max_duration");
      if (!knows_dose) dose.error("needs a way to know the dose; add a `sensor`, or state lamp.irradiance");
      const auto& read = programs.emplace_back(
          Program{name, 0s, dose.parsed(parse_dose), read_cycle_time(limit, max_on), read_cycle_time(least, max_on)});
      if (read.max_duration && read.min_duration > read.max_duration)
        least.error("is longer than max_duration, so no cycle could complete; shorten it, or raise max_duration");
      continue;
    }
    if (limit) limit.error("limits the time that a dose may take; give a `dose`, or remove it");
    if (least) least.error("is the least time that a dose may take; give a `dose`, or remove it");
    const auto time = program["duration"].required("add one, such as `duration: 10m`, or a `dose`");
    programs.push_back({name, read_cycle_time(time, max_on).value_or(0s)});
  }
  return programs;
}

std::size_t read_default_program(const Field& field, const std::vector<Program>& programs) {
  const auto name = field.text();
  if (!name || programs.empty()) return 0;
  if (const auto index = find_program(programs, *name)) return *index;
  field.error(no_such_program(programs, *name));
  return 0;
}

void read_witness(const Field& root, Settings& settings) {
  auto& rules = settings.rules;
  rules.has_sensor = settings.sensor.has_value();
  if (settings.sensor) rules.witness = cycle::Witness::sensor;
  if (settings.wiring.sense) rules.witness = cycle::Witness::line;
  const auto required = root["lamp"]["require_light"];
  rules.require_light = required.boolean().value_or(false);
  if (rules.require_light && rules.witness == cycle::Witness::none)
    required.error("needs something that can see the light; add lamp.sense or a `sensor`, or remove this key");
}

void read_remote(const Field& field, const Field& door, cycle::Rules& rules) {
  const auto remote = field.mapping({"start", "arm_for"});
  rules.remote_start =
      remote["start"].choice<cycle::RemoteStart>(words_of<cycle::RemoteStart>()).value_or(rules.remote_start);
  rules.arm_for = remote["arm_for"].duration(1s, longest_time).value_or(rules.arm_for);
  if (rules.remote_start == cycle::RemoteStart::always && door.is_scalar())
    remote["start"].error("would let the network light a lamp that no door switch guards; write `armed`, or fit one");
}

void check_warning_is_given(const Field& warning, const Settings& settings) {
  if (settings.rules.warning == 0s || settings.signals_warning()) return;
  const std::string remedy = "; add a `buzzer`, or an output with `during: [warning]`";
  settings.displays.empty() ? warning.error("needs something that can sound or show it" + remedy)
                            : warning.warn("can show only on the displays" + remedy);
}

}  // namespace

Settings read_cabinet(const Field& document) {
  Settings settings;
  if (!has_known_version(document)) return settings;

  const auto root = document.mapping({"version", "name", "language", "gpio", "lamp", "door", "buzzer", "buttons",
                                      "programs", "default_program", "displays", "display_repair", "sensor", "records",
                                      "guards", "outputs", "remote"});
  settings.name = root["name"].name();
  settings.chip = root["gpio"].mapping({"chip"})["chip"].text().value_or(settings.chip);
  PinLedger pins{settings.chip};

  const bool max_on_known = read_lamp(root["lamp"], pins, settings);
  read_door(root["door"], pins, settings);
  read_guards(root["guards"], pins, settings);
  read_remote(root["remote"], root["door"], settings.rules);
  settings.buzzer = read_buzzer(root["buzzer"], pins);
  settings.outputs = read_outputs(root["outputs"], settings.rules, pins);
  settings.buttons = read_buttons(root["buttons"], pins);
  settings.programs =
      read_programs(root["programs"], max_on_known ? std::optional{settings.rules.max_on} : std::nullopt,
                    root["sensor"] || root["lamp"]["irradiance"]);
  settings.sensor = read_sensor(root["sensor"]);
  read_witness(root, settings);
  settings.records_required = root["records"].mapping({"required"})["required"].boolean().value_or(false);
  settings.default_program = read_default_program(root["default_program"], settings.programs);
  settings.language = read_language(root["language"]).value_or(Language::en);
  settings.displays = read_displays(root["displays"], settings.language, pins);
  check_warning_is_given(root["lamp"]["warning"], settings);
  settings.display_repair = read_display_repair(root["display_repair"]);
  return settings;
}

}  // namespace sterild::settings
