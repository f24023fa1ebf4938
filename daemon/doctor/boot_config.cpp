#include "daemon/doctor/boot_config.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/doctor/boot_effects.hpp"
#include "daemon/settings/lines.hpp"

namespace sterild::doctor {
namespace {

using settings::LineKind;

std::optional<Diagnosis> clash_of(const BootEffects::Use& use, const settings::Line& ours) {
  using enum BootEffects::Use::Kind;
  const auto problem = [&](std::string_view does, const char* remedy) {
    const auto& line = use.line;
    return Diagnosis{"config_txt", Diagnosis::Verdict::problem,
                     fmt::format("{}: `{}={}` {}{}", line.place, line.name, line.value, does,
                                 line.is_certain ? "" : ", if its filter applies"),
                     remedy};
  };
  const auto what = fmt::format("{} ({})", to_string(ours.pin), ours.key);
  if (ours.kind == LineKind::relay && use.level == ours.active) {
    return problem(fmt::format("{} {} {}, which lights the lamp at boot", use.is_pulled ? "pulls" : "drives", what,
                               name_of(*use.level)),
                   "remove that line, or move the relay to another pin, before the lamp is connected");
  }
  if (use.kind == drives && ours.kind >= LineKind::door && ours.kind <= LineKind::button)
    return problem(fmt::format("drives {}, which its switch can short", what), "remove that line");
  const bool is_wanted = (use.kind == gives_to_pwm && ours.tone) ||
                         (use.kind == gives_to_uart && ours.kind == LineKind::uart) ||
                         (use.kind == gives_to_bus && ours.kind == LineKind::bus);
  if (use.kind < takes || is_wanted) return std::nullopt;
  return problem("takes " + what, "remove that line, or choose another pin");
}

// The `gpio=` lines and the overlays each have a last word on a pin.
bool last_use_is(const BootEffects& effects, Pin pin, BootEffects::Use::Kind kind, std::optional<Level> level) {
  const auto last = std::find_if(effects.uses.rbegin(), effects.uses.rend(), [&](const auto& use) {
    return use.pin == pin && (use.kind < BootEffects::Use::Kind::takes) == (kind < BootEffects::Use::Kind::takes);
  });
  return last != effects.uses.rend() && last->kind == kind && last->level == level && last->line.is_certain;
}

std::vector<std::string> missing_off_levels(const BootEffects& effects, const std::vector<settings::Line>& lines) {
  std::vector<std::string> missing;
  for (const auto& line : lines) {
    if (line.is_switched() && !line.tone &&
        !last_use_is(effects, line.pin, BootEffects::Use::Kind::drives, !*line.active))
      missing.push_back(fmt::format("gpio={}=op,{}", line.pin.number, line.active == Level::high ? "dl" : "dh"));
  }
  return missing;
}

bool a_bus_has(const std::vector<settings::Line>& lines, unsigned pin) {
  return std::ranges::any_of(lines,
                             [&](const auto& line) { return line.kind == LineKind::bus && line.pin == Pin{pin}; });
}

// For the buses that only displays use. Each is known by one of its pins.
void add_missing_buses(const BootEffects& effects, const std::vector<settings::Line>& lines,
                       std::vector<std::string>& missing) {
  const auto lacks = [&](unsigned pin) {
    return a_bus_has(lines, pin) && !last_use_is(effects, {pin}, BootEffects::Use::Kind::gives_to_bus, std::nullopt);
  };
  if (lacks(0) && !effects.is_surely_on("i2c_vc")) missing.emplace_back("dtparam=i2c_vc=on");
  if (lacks(11) && !effects.is_surely_on("spi")) missing.emplace_back("dtparam=spi=on");
  const auto selects =
      std::ranges::count_if(std::array{16U, 17U, 18U}, [&](unsigned pin) { return a_bus_has(lines, pin); });
  if (lacks(21)) missing.push_back(fmt::format("dtoverlay=spi1-{}cs", selects));
}

// Its READY line is given a pin that is free.
std::string sensors_overlay_beside(const std::vector<settings::Line>& lines) {
  auto ready = usual_ready_pin;
  while (ready.number > 4 && std::ranges::count(lines, ready, &settings::Line::pin) > 0) --ready.number;
  return fmt::format("dtoverlay=i2c-sensor,as7331,int_pin={}", ready.number);
}

bool lacks_sensors_overlay(const ConfigTxt& config, const settings::Settings& settings, const Machine& machine) {
  return std::ranges::any_of(settings.sensors, [](const auto& sensor) { return sensor.iio.model->is_on_i2c; }) &&
         !machine.has("/sys/bus/i2c/drivers/as73211") && std::ranges::none_of(config.lines, [](const auto& line) {
           return line.value.find("as73") != std::string::npos;
         });
}

std::vector<std::string> missing_lines(const BootEffects& effects, const ConfigTxt& config,
                                       const settings::Settings& settings, const SensorBuses& buses,
                                       const Machine& machine) {
  const bool is_pi_5 = machine.is_pi_5();
  const auto lines = lines_of(settings);
  auto missing = missing_off_levels(effects, lines);
  const auto want_on = [&](const char* name, std::string line) {
    if (!effects.is_surely_on(name)) missing.push_back(std::move(line));
  };
  // With no file to go by, anything may be on.
  const auto want_off = [&](const char* name, const char* line) {
    if (!config.was_read || effects.may_be_on(name)) missing.emplace_back(line);
  };
  want_on("strict_gpiod", "dtparam=strict_gpiod");
  want_on("watchdog", "dtparam=watchdog=on");

  const auto uses_any = [pins = requested_pins(settings)](unsigned first, unsigned last) {
    return (pins >> first) % (2U << (last - first)) != 0;
  };
  if (!buses.contains(SensorBus::i2c) && uses_any(2, 3)) want_off("i2c_arm", "dtparam=i2c_arm=off");
  if ((buses.contains(SensorBus::i2c) && !uses_any(2, 3)) || a_bus_has(lines, 2))
    want_on("i2c_arm", "dtparam=i2c_arm=on");
  add_missing_buses(effects, lines, missing);
  if (lacks_sensors_overlay(config, settings, machine)) missing.push_back(sensors_overlay_beside(lines));
  if (!buses.contains(SensorBus::spi) && uses_any(7, 11)) want_off("spi", "dtparam=spi=off");
  if (uses_any(14, 15)) want_off("enable_uart", "enable_uart=0");

  // Before the Pi 5, the headphone socket uses the same PWM.
  const auto tone = std::ranges::find_if(lines, [](const auto& line) { return line.tone.has_value(); });
  // An empty `dtoverlay=` keeps the parameter from going to the video overlay, which has one of that name.
  if (tone != lines.end() && !is_pi_5) want_off("audio", "dtparam=audio=off");
  if (std::ranges::count(missing, "dtparam=audio=off") > 0 &&
      std::ranges::count(config.lines, "dtoverlay", &ConfigTxt::Line::name) > 0)
    missing.insert(missing.end() - 1, "dtoverlay=");
  if (std::ranges::count(lines, LineKind::uart, &settings::Line::kind) > 0) {
    if (is_pi_5) {
      want_on("uart0", "dtparam=uart0=on");
    } else {
      want_on("enable_uart", "enable_uart=1");
      want_on("disable-bt", "dtoverlay=disable-bt");
    }
  }
  if (tone != lines.end() && !last_use_is(effects, tone->pin, BootEffects::Use::Kind::gives_to_pwm, std::nullopt))
    missing.push_back(fmt::format("dtoverlay=pwm,pin={},func={}", tone->pin.number, pwm_function_of(tone->pin)));

  // The file may end under a filter.
  if (!missing.empty()) missing.insert(missing.begin(), "[all]");
  return missing;
}

}  // namespace

Examined check_boot_config(const Machine& machine, const settings::Settings& settings, const SensorBuses& buses) {
  const auto config = read_config_txt(machine);
  const auto effects = effects_of(machine, config);
  Examined result{config.file, config.doubts, missing_lines(effects, config, settings, buses, machine),
                  config.was_read};
  auto& findings = result.findings;
  const auto add_once = [&](const Diagnosis& found) {
    if (std::ranges::count(findings, found.message, &Diagnosis::message) == 0) findings.push_back(found);
  };
  const auto lines = lines_of(settings);
  for (const auto& use : effects.uses) {
    const auto ours = std::ranges::find(lines, use.pin, &settings::Line::pin);
    if (const auto clash = ours != lines.end() ? clash_of(use, *ours) : std::nullopt) add_once(*clash);
  }
  for (const auto& [line, why] : effects.doubts) {
    add_once({"config_txt", Diagnosis::Verdict::warning,
              fmt::format("{}: can't tell which pins `{}={}` takes, since {}", line.place, line.name, line.value, why),
              "remove the line if you do not need it; or look it up with `dtoverlay -h NAME`, and keep its pins clear "
              "of yours"});
  }
  if (machine.has("/proc/device-tree/hat")) {
    add_once({"config_txt", Diagnosis::Verdict::warning,
              "can't tell which pins the HAT takes, since it loads its own overlay",
              "keep the pins that its manual names clear of yours"});
  }

  if (findings.empty() && config.was_read)
    findings.push_back(
        {"config_txt", Diagnosis::Verdict::ok, config.file + " neither lights the lamp nor takes a pin of ours"});
  if (findings.empty() && machine.model().starts_with("Raspberry Pi")) {
    findings.push_back({"config_txt", Diagnosis::Verdict::warning,
                        config.file + " is not there, so it has not been checked",
                        "mount the boot partition, and run `sudo sterilctl doctor` again"});
  }
  return result;
}

}  // namespace sterild::doctor
