#include "daemon/api/metrics.hpp"

#include <fmt/core.h>

#include <set>

#include "daemon/protocol/words.hpp"

namespace sterild {
namespace {

class Exposition {
 public:
  void family(std::string_view name, std::string_view help) {
    name_ = fmt::format("sterild_{}", name);
    text +=
        fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name_, help, name.ends_with("_total") ? "counter" : "gauge");
  }

  void sample(std::string_view label, std::string_view value, double number) {
    std::string escaped;
    for (const char byte : value) escaped += byte == '"' || byte == '\\' ? std::string{'\\', byte} : std::string{byte};
    text += fmt::format("{}{{{}=\"{}\"}} {}\n", name_, label, escaped, number);
  }

  template <typename Number>
  void single(std::string_view name, std::string_view help, Number number) {
    family(name, help);
    text += fmt::format("{} {}\n", name_, static_cast<double>(number));
  }

  std::string text;

 private:
  std::string name_;
};

void add_dose(Exposition& out, const Status& status, const settings::Settings& settings, const dose::Assessment& dose) {
  out.family("check_due", "1 for a check that is due.");
  for (const auto check : words_of<protocol::Check>())
    out.sample("check", check,
               std::ranges::any_of(status.due, [&](auto each) { return name_of(each) == check; }) ? 1 : 0);
  out.family("dose_source", "1 for the way in which the dose is known.");
  for (const auto source : {DoseSource::measured, DoseSource::estimated})
    out.sample("source", name_of(source), settings.dose_source() == source ? 1 : 0);
  if (dose.commissioning) out.single("dose_factor", "Of the commissioning that is in force.", dose.scale.factor);
}

}  // namespace

std::string prometheus_text(const Status& status, const records::Recorder& recorder, const records::Usage& usage,
                            const settings::Settings& settings, const dose::Assessment& dose) {
  Exposition out;
  out.family("state", "1 for the state that the cabinet is in.");
  for (const auto state : words_of<cycle::Phase>()) out.sample("state", state, state == name_of(status.phase) ? 1 : 0);
  out.family("display_ok", "1 for a display that works.");
  for (const auto& display : status.displays) out.sample("name", display.name, display.problem ? 0 : 1);
  if (!status.guards.empty()) out.family("guard_safe", "1 for a guard that is safe.");
  for (const auto& guard : status.guards) out.sample("name", guard.name, guard.is_safe() ? 1 : 0);
  out.family("fault", "1 for a fault that is latched.");
  for (const auto& kind : cycle::fault_table) out.sample("code", kind.code, status.latched.has(kind.fault) ? 1 : 0);
  if (!status.warnings.empty()) out.family("warning", "1 for a warning in the status.");
  std::set<std::string_view> codes;  // a scrape fails if it has a sample twice
  for (const auto& warning : status.warnings) codes.insert(warning.code);
  for (const auto code : codes) out.sample("code", code, 1);
  add_dose(out, status, settings, dose);
  out.family("cycles_total", "Cycles that have ended.");
  for (const auto& [outcome, count] : recorder.cycles_by_outcome())
    out.sample("outcome", outcome, static_cast<double>(count));

  out.single("simulated", "1 for a simulated cabinet.", status.simulated);
  out.single("lamp_on", "1 while UV is, or may be, on.", status.lamp);
  out.single("door_open", "1 while the door is open.", status.door == cycle::Door::open);
  out.single("warnings", "Warnings in the status.", status.warnings.size());
  out.single("door_noise_pulses_total", "False pulses on the door's line.", status.door_noise);
  out.single("cycle_unfinished", "1 while the cabinet shows NOT FINISHED.", status.shows_unfinished());
  out.single("cycle_remaining_seconds", "Of the cycle under way.",
             status.under_way() ? in_seconds(status.cycle->remaining()) : 0);
  if (status.cycle && status.cycle->irradiance) {
    out.single("irradiance_watts_per_square_meter", "Measured or estimated, while the lamp is on.",
               status.cycle->irradiance->mw_per_cm2 * 10);
  }

  if (const auto age = usage.lamp_age())
    out.single("lamp_seconds_total", "Time that the present lamp has been switched on.", in_seconds(*age));
  out.single("lamp_rated_seconds", "The lamp's rated life.", in_seconds(settings.lamp.rated_life));
  out.single("lamp_starts_total", "Starts of the present lamp.", usage.lamp_starts);
  out.single("relay_operations_total", "Operations of the present relay.", usage.relay_operations);
  return out.text;
}

}  // namespace sterild
