#include <fmt/core.h>

#include <algorithm>

#include "daemon/protocol/words.hpp"
#include "daemon/settings/document.hpp"
#include "daemon/settings/readers.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/lamp_output.hpp"
#include "daemon/values/quantity.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::settings {
namespace {

constexpr Duration longest_time = 24h;

std::optional<safety::HeartbeatLine> read_heartbeat(const Field& field, PinLedger& pins) {
  if (!field) return std::nullopt;
  const auto heartbeat = field.mapping();
  safety::HeartbeatLine line{
      pins.claim(heartbeat.key("pin", "The heartbeat's pin."), {"heartbeat line"}).value_or(Pin{})};
  line.hold = heartbeat.key("hold", "How long your circuit stays on after a toggle.").duration(20ms, 10s, line.hold);
  return line;
}

// Returns whether max_on can be trusted.
bool read_lamp(const Field& field, PinLedger& pins, Settings& settings) {
  const auto lamp = field.required("add `lamp: {relay: {pin: 17, active: high}}`").mapping();
  settings.wiring.relays = read_relays(lamp["relay"], pins);
  settings.wiring.heartbeat = read_heartbeat(
      lamp.key("heartbeat", "A [line](safety.md#the-heartbeat) that toggles only while the lamp is meant to be on."),
      pins);
  if (const auto sense = lamp.key("sense", "A [line](lamp.md) that says whether there is light in the chamber.")) {
    const auto level = sense.mapping().key("lit", "The level that means light.");
    const auto lit = level.required("write the level that means light, high or low").level();
    settings.wiring.sense = read_contact(sense, lit, "light sensor's line", pins);
  }

  auto& rules = settings.rules;
  const auto max_on = lamp.key("max_on", "The longest cycle.");
  rules.max_on = max_on.duration(cycle::shortest_cycle, longest_time, rules.max_on);
  rules.min_off =
      lamp.key("min_off", "A start or a resume waits until the lamp has been off, and the daemon up, for this long.")
          .duration(0s, 1h, rules.min_off);
  const auto warning = lamp.key("warning", "A [warning](interlocks.md#the-warning) of 1 s or more before lighting.");
  rules.warning = warning.duration(0s, 10min, 0s);
  if (rules.warning > 0s && rules.warning < 1s) warning.error("is too short to heed; give 1s or more, or 0s for none");

  // The default is lengthened by a long wait before lighting, so that the wait does not use the pause up.
  const auto wait = std::max(rules.min_off, rules.warning);
  rules.max_pause =
      lamp.key("max_pause", "A longer pause expires. The default is at least twice `min_off` and `warning`.")
          .duration(1s, longest_time, std::max(rules.max_pause, 2 * wait));
  if (rules.max_pause <= wait) {
    lamp["max_pause"].error(fmt::format("would expire every pause before lamp.{} ({}) lets it resume; make it longer",
                                        wait == rules.min_off ? "min_off" : "warning", format_duration(wait)));
  }
  read_lamp_light(lamp, settings);
  return !max_on.is_wrong();
}

std::optional<Duration> read_cycle_time(const Field& field, std::optional<Duration> max_on) {
  const auto time = field.duration(cycle::shortest_cycle, longest_time);
  if (time && max_on && *time > *max_on) {
    field.error(fmt::format("{} is longer than lamp.max_on ({}); shorten it, or raise max_on", format_duration(*time),
                            format_duration(*max_on)));
  }
  return time;
}

// A timed program with a least dose is, to the cycle, a dose with a least time.
Program read_program(const std::string& name, const Field& keys, const Settings& settings,
                     std::optional<Duration> max_on, bool knows_dose) {
  const auto time = keys.key("duration", "The program's exposure, up to `lamp.max_on`.", "this or a dose");
  const auto dose =
      keys.key("dose", "The program's dose. It needs a `sensor` or `lamp.irradiance`.", "this or a duration");
  const auto least_dose =
      keys.key("min_dose", "A dose that a timed program [must have too](lamp.md#a-time-and-a-dose).");
  const auto limit =
      keys.key("max_duration", "A cycle that has not reached its dose by then ends as `expired`.", "`lamp.max_on`");
  const auto least = keys.key("min_duration", "The least exposure for a dose, however soon it is reached.", "`1s`");
  Program program{name};
  if (dose) {
    if (time)
      dose.error(
          "can't go with a duration; remove one, or limit the time with max_duration, or ask for both with min_dose");
    if (least_dose) least_dose.error("is for a timed program; remove it, or give a duration in place of the dose");
    program.dose = dose.chooses_form().parsed(parse_dose);
    program.min_duration = read_cycle_time(least, max_on);
  } else {
    if (limit && !least_dose) limit.error("limits the time that a dose may take; give a `dose`, or remove it");
    if (least) least.error("is the least time that a dose may take; give a `dose`, or remove it");
    program.duration =
        read_cycle_time(time.required("add one, such as `duration: 10m`, or a `dose`"), max_on).value_or(0s);
    program.dose = least_dose.parsed(parse_dose);
    if (!least_dose) return program;
    program.min_duration = program.duration;
  }

  const auto& wanted = dose ? dose : least_dose;
  if (!knows_dose) wanted.error("needs a way to know the dose; add a `sensor`, or state lamp.irradiance");
  program.max_duration = read_cycle_time(limit, max_on);
  if (program.max_duration && program.min_duration > program.max_duration)
    (dose ? least : time)
        .error("is longer than max_duration, so no cycle could complete; shorten it, or raise max_duration");
  const auto& stated = settings.rules.irradiance;
  const auto longest = settings.time_limit_of(program);
  if (stated && max_on &&
      program.dose > LampOutput{*stated, settings.sensors.empty() ? settings.rules.warm_up : 0s}.dose_in(longest)) {
    wanted.warn(fmt::format("is more than lamp.irradiance gives within {} ({}); see `sterilctl dose plan`",
                            program.max_duration ? "max_duration" : "lamp.max_on", format_duration(longest)));
  }
  return program;
}

std::vector<Program> read_programs(const Field& field, const Settings& settings, std::optional<Duration> max_on,
                                   bool knows_dose) {
  constexpr std::string_view remedy = "add at least one, as in `programs: {quick: {duration: 5m}}`";
  if (field.required(remedy).is_empty()) field.error(fmt::format("is empty; {}", remedy));

  std::vector<Program> programs;
  for (const auto& [name, entry] : field.entries()) {
    if (!entry.check_name(name)) continue;
    if (find_program(programs, name)) entry.error("has the same letters as another program's name; remove one of them");
    programs.push_back(read_program(name, entry.mapping(), settings, max_on, knows_dose));
  }
  return programs;
}

std::size_t read_default_program(const Field& field, const std::vector<Program>& programs) {
  const auto name = field.text();
  if (!name && !programs.empty()) field.comes_to(programs.front().name);
  if (!name || programs.empty()) return 0;
  const auto index = find_program(programs, *name);
  index ? field.comes_to(programs[*index].name) : field.error(no_such_program(programs, *name));
  return index.value_or(0);
}

void read_witness(const Field& root, Settings& settings) {
  auto& rules = settings.rules;
  rules.sensors = settings.sensors.size();
  if (rules.has_sensor()) rules.witness = cycle::Witness::sensor;
  if (settings.wiring.sense) rules.witness = cycle::Witness::line;
  const auto required = root["lamp"].key(
      "require_light", "Whether a cycle needs a working sense line or sensor to start and to complete.");
  rules.require_light = required.boolean(false);
  if (rules.require_light && rules.witness == cycle::Witness::none)
    required.error("needs something that can see the light; add lamp.sense or a `sensor`, or remove this key");
}

void read_remote(const Field& field, const Field& door, cycle::Rules& rules) {
  const auto remote = field.mapping();
  const auto start = remote.key("start", "When a request from [the gateway](gateway.md#arming) may light the lamp.");
  rules.remote_start = start.choice(words_of<cycle::RemoteStart>(), rules.remote_start);
  rules.arm_for = remote.key("arm_for", "How long an arming lasts.").duration(1s, longest_time, rules.arm_for);
  if (rules.remote_start == cycle::RemoteStart::always && door.is_scalar())
    start.error("would let the network light a lamp that no door switch guards; write `armed`, or fit one");
}

std::optional<DailyBackup> read_backup(const Field& field) {
  if (!field) return std::nullopt;
  const auto keys = field.mapping();
  const auto to = keys.key("to", "The directory, on a USB stick or a network share that is mounted.");
  DailyBackup backup{to.required("add one, such as `to: /mnt/usb/sterild`").text().value_or("/")};
  if (!backup.to.starts_with('/') || !text::is_printable(backup.to))
    to.error("must be a whole path on one line, such as /mnt/usb/sterild");
  backup.keep = keys.key("keep", "How many backups are kept.").integer(1, 10'000, backup.keep);
  backup.may_be_on_same_disk =
      keys.key("same_disk", "Allows a directory on the cabinet's own disk, if you copy it elsewhere.").boolean(false);
  return backup;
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

  const auto root = document.mapping();
  settings.name = root.key("name", "The cabinet's name, on reports and the network.", "the host's").reloads().name();
  const auto language = root.key("language", "The language of the displays and the reports.").reloads();
  settings.language = language.choice(words_of<Language>(), settings.language);
  settings.chip = root["gpio"]
                      .mapping()
                      .key("chip", "`auto` finds a Pi's header. Or give a chip's label, name or path.")
                      .text(settings.chip);
  PinLedger pins{settings.chip};

  const bool max_on_known = read_lamp(root["lamp"], pins, settings);
  read_door(root.key("door", "The keys below, or `none` for a cabinet with no door switch."), pins, settings);
  read_guards(root.key("guards", "Up to eight [guards](interlocks.md#guards), which must be safe."), pins, settings);
  read_remote(root["remote"], root["door"], settings.rules);
  settings.buzzer = read_buzzer(root.key("buzzer", "A buzzer that makes its own tone, unless `pwm` is given."), pins);
  settings.outputs = read_outputs(root.key("outputs", "Fans, beacons and [other outputs](interlocks.md#outputs)."),
                                  settings.rules, pins);
  settings.buttons = read_buttons(root["buttons"], pins);
  settings.sensors = read_sensors(root);
  read_witness(root, settings);
  const auto required = root["records"].mapping().key("required", "Whether a cycle must be saved before it may light.");
  settings.records_required = required.boolean(false);
  settings.backup =
      read_backup(root.key("backup", "A [daily backup](backups.md#daily-backups) of the records.").reloads());
  const bool knows_dose = !settings.sensors.empty() || root["lamp"]["irradiance"];
  settings.checks = read_checks(root["checks"].reloads(), knows_dose);
  settings.programs =
      read_programs(root.key("programs", "One program or more, each under a name of your own.").reloads(), settings,
                    max_on_known ? std::optional{settings.rules.max_on} : std::nullopt, knows_dose);
  settings.default_program = read_default_program(
      root.key("default_program", "What `start` runs when it is given nothing.", "the first").reloads(),
      settings.programs);
  settings.displays = read_displays(root.key("displays", "Up to 24 [displays](#displays)."), settings.language, pins);
  check_warning_is_given(root["lamp"]["warning"], settings);
  settings.display_repair = read_display_repair(root["display_repair"].reloads());
  return settings;
}

}  // namespace sterild::settings
