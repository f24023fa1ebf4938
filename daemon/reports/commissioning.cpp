#include "daemon/reports/commissioning.hpp"

#include <fmt/core.h>

#include "daemon/values/dates.hpp"
#include "daemon/values/duration.hpp"

namespace sterild::reports {
namespace {

std::string figure(double number) { return fmt::format("{:.3g}", number); }

std::string place_line(const PlaceWords& words) {
  return fmt::format("{:16}  {:>5}  {:8}  {:14}  {:14}  {}", words.name, words.cycle, words.exposure, words.counted,
                     words.reference, words.ratio);
}

std::string whole_seconds(protocol::Milliseconds time) {
  return format_duration(std::chrono::ceil<std::chrono::seconds>(time));
}

}  // namespace

PlaceWords place_headings(const Phrases& say) {
  return {say("report.place"),   say("report.cycle"),     say("page.exposure"),
          say("report.counted"), say("report.reference"), say("report.ratio")};
}

PlaceWords place_words(const protocol::PlaceReading& place, const Phrases& say) {
  const auto unit = " " + say("page.doseUnit");
  return {printable(place.place),
          std::to_string(place.cycle),
          format_clock(std::chrono::floor<std::chrono::seconds>(place.exposed)),
          place.irradiance
              ? fmt::format("{:.4g} {}", place.irradiance->mw_per_cm2 / place.ratio, say("page.irradianceUnit"))
              : fmt::format("{:.5g}", place.counted.mj_per_cm2) + unit,
          place.dose
              ? format_set_dose_number(*place.dose) + unit
              : fmt::format("{:g} {}", place.irradiance.value_or(Irradiance{}).mw_per_cm2, say("page.irradianceUnit")),
          figure(place.ratio)};
}

std::string standing_words(const protocol::DoseState& dose, const Phrases& say) {
  if (dose.standing != protocol::Standing::valid || !dose.commissioning)
    return say.find("report.standings", dose.standing.text()).value_or(printable(dose.standing));
  const auto& commissioning = *dose.commissioning;
  return say("report.in_force", commissioning.id, printable(commissioning.places.at(0).place));
}

Facts commissioning_facts(const protocol::DoseState& dose, const Phrases& say) {
  Facts facts{
      {say("page.dose"), dose.source ? word_of(say, "sources", printable(dose.source)) : say("report.not_measured")}};
  if (const auto& made = dose.commissioning) {
    facts.insert(facts.end(), {{say("report.factor"), figure(made->factor)},
                               {say("report.uncertainty"), fmt::format("{:g} %", made->uncertainty_percent)},
                               {say("report.counted_share"), fmt::format("{:.1f} %", made->share * 100)},
                               {say("report.instrument"),
                                made->instrument ? printable(made->instrument) : say("report.not_recorded")},
                               {say("report.basis"), printable(made->basis)},
                               {say("report.by"), printable(made->user)},
                               {say("report.when"), time_words(made->at, made->clock_synchronised)}});
  }
  if (const auto& check = dose.last_check) {
    facts.emplace_back(
        say("report.last_check"),
        fmt::format("{}, {}: {}", word_of(say, "report.verdicts", check->passed ? "passed" : "failed"),
                    format_local(check->at),
                    say("report.excess", fmt::format("{:.2f}", check->excess), printable(check->reading.place))));
  }
  for (const auto& [check, is_due, due_at] : dose.checks) {
    facts.emplace_back(say.find("report.next", check.text()).value_or(printable(check)),
                       is_due || !due_at ? say("report.due_now") : say("report.due_by", format_local(*due_at)));
  }
  return facts;
}

std::string applied_commissioning_words(const protocol::CycleRecord& cycle, const Phrases& say) {
  if (!cycle.commissioning) return say("report.none_applied");
  return say("report.applied", *cycle.commissioning,
             format_dose_number(cycle.sensor_dose.value_or(Dose{})) + " " + say("page.doseUnit"));
}

std::string dose_table(const protocol::DoseState& dose) {
  const Phrases say;
  std::vector lines{standing_words(dose, say), std::string{}};
  for (const auto& [name, value] : commissioning_facts(dose, say)) lines.push_back(fmt::format("{:20}{}", name, value));
  for (const auto& warning : dose.warnings)
    lines.push_back(fmt::format("{:20}{}", say("report.warning"), printable(warning.message)));
  if (dose.commissioning) {
    lines.insert(lines.end(), {"", place_line(place_headings(say))});
    for (const auto& place : dose.commissioning->places) lines.push_back(place_line(place_words(place, say)));
  }
  return joined_lines(lines);
}

// The advice is in comments, so that all of it can be pasted into the settings.
std::string plan_words(const protocol::Plan& plan) {
  const bool is_keitz = plan.source == "keitz";
  std::vector lines{
      fmt::format("{} at {} ({})", format_set_dose(plan.dose), format_irradiance(plan.irradiance),
                  is_keitz ? "by the Keitz equation, from a warm lamp"
                           : printable(plan.source) + (plan.is_commissioned ? ", at the worst place" : "")),
      fmt::format("takes {} {}, and {} at the end of the lamp's life.", whole_seconds(plan.now),
                  is_keitz ? "with a new lamp" : "now", whole_seconds(plan.at_end_of_life))};
  if (is_keitz) {
    lines.insert(lines.end(),
                 {"This is rough, and can be out by a factor of two or more. It ignores walls and shadows,",
                  "holds only opposite the lamp's middle, and is rougher still nearer than the lamp is long.",
                  "The power must be the lamp's UV-C output, and not its electrical power.",
                  "The program allows for an old lamp that starts cold."});
  } else if (!plan.is_commissioned) {
    lines.emplace_back("The cabinet has not been commissioned, so a load may get much less than it counts.");
  }
  if (!plan.is_warm) lines.emplace_back("No cycle has yet outlasted lamp.warm_up, so a warm lamp may be quicker.");
  if (plan.max_on && plan.at_end_of_life > *plan.max_on)
    lines.push_back(fmt::format("That is longer than lamp.max_on ({}), which can be raised to 24h at most.",
                                format_duration(*plan.max_on)));
  lines.emplace_back("A dose promises no kill: what it achieves depends on the organism, the surface and the dirt.");
  auto yaml = plan.yaml;
  std::erase_if(yaml, [](char byte) { return byte != '\n' && (byte < ' ' || byte > '~'); });
  std::string words;
  for (const auto& line : lines) words += "# " + line + '\n';
  return words + yaml.substr(0, yaml.find_last_not_of('\n') + 1);
}

}  // namespace sterild::reports
