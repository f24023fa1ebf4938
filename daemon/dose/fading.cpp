#include "daemon/dose/fading.hpp"

#include <fmt/core.h>

#include <numbers>

#include "daemon/protocol/refused.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::dose {
namespace {

using std::chrono::ceil;
using std::chrono::seconds;

constexpr double faded_below = 0.7;
// A program barely fits once it needs more than this share of its time limit.
constexpr double barely_fits_above = 0.8;

// The even warm-up that would have given the cycle's dose.
LampOutput output_of(const Sighting& sighting) {
  const auto when_warm = sterild::time_for(sighting.counted, sighting.peak, sighting.lasted);
  return {sighting.peak, 2 * (sighting.lasted - when_warm)};
}

// A cycle that is too short to warm the lamp shows less than a longer one would get. So it speaks for a cycle of
// `length` only if it was half as long, or if there is no better.
const Sighting& best_sighting(const LampRecord& record, Duration length) {
  return record.warm && record.latest.lasted < length / 2 ? *record.warm : record.latest;
}

std::optional<LampOutput> output_of(const Lamp& lamp, Duration length = longest_duration) {
  const auto& rules = lamp.settings.rules;
  if (rules.has_sensor() && lamp.record) return output_of(best_sighting(*lamp.record, length));
  if (!rules.irradiance || !lamp.age) return std::nullopt;
  return LampOutput{estimated_irradiance(lamp.settings, *lamp.age), rules.warm_up};
}

Duration time_for(Dose dose, LampOutput output, cycle::DoseScale scale) {
  output.irradiance = output.irradiance * scale.factor;
  return std::max(
      {output.time_for(dose), LampOutput{output.irradiance * scale.share}.time_for(dose), cycle::shortest_cycle});
}

protocol::Plan plan_for(Dose dose, LampOutput now, Irradiance at_end_of_life, cycle::DoseScale scale) {
  return {.dose = dose,
          .irradiance = now.irradiance * (scale.factor * scale.share),
          .now = ceil<protocol::Milliseconds>(time_for(dose, now, scale)),
          .at_end_of_life = ceil<protocol::Milliseconds>(
              time_for(dose, {std::min(now.irradiance, at_end_of_life), now.warm_up}, scale))};
}

std::string program_yaml(Dose dose, const std::string& keys) {
  return fmt::format("programs:\n  dose-{}: {{{}}}\n", format_dose_number(dose), keys);
}

}  // namespace

void Sighting::each_field(json::Fields& field) {
  field("peak_mw_cm2", peak);
  field("dose_mj_cm2", counted);
  field("lasted_ms", lasted);
}

void LampRecord::take(const Sighting& sighting, Duration warm_up) {
  latest = sighting;
  if (sighting.lasted >= warm_up) warm = sighting;
  brightest = std::max(brightest, sighting.peak);
}

void LampRecord::each_field(json::Fields& field) {
  field("latest", latest);
  field("warm", warm);
  field("brightest_mw_cm2", brightest);
}

Irradiance estimated_irradiance(const settings::Settings& settings, Duration age) {
  const auto& lamp = settings.lamp;
  const double loss = in_seconds(age) / in_seconds(lamp.rated_life) * (100 - lamp.end_of_life_percent) / 100;
  return *settings.rules.irradiance * std::max(1 - loss, 0.0);
}

std::optional<Duration> time_for(Dose dose, const Lamp& lamp, cycle::DoseScale scale) {
  const auto output = output_of(lamp);
  return output ? std::optional{time_for(dose, *output, scale)} : std::nullopt;
}

std::optional<std::string> fading_of(const Lamp& lamp, Irradiance when_commissioned) {
  if (!lamp.record || !lamp.record->warm) return std::nullopt;
  const auto best = std::max(lamp.record->brightest, when_commissioned);
  const auto now = lamp.record->warm->peak;
  if (now >= best * faded_below) return std::nullopt;
  return fmt::format("the warm lamp gives {:.0f} % of what it gave when {}; clean it and the sensor, or replace it",
                     std::floor(now.mw_per_cm2 / best.mw_per_cm2 * 100),
                     best == when_commissioned ? "commissioned" : "new");
}

std::optional<std::string> programs_that_barely_fit(const Lamp& lamp, cycle::DoseScale scale) {
  std::string words;
  for (const auto& program : lamp.settings.programs) {
    const auto limit = lamp.settings.time_limit_of(program);
    const auto output = program.dose ? output_of(lamp, limit) : std::nullopt;
    const auto& record = lamp.record;
    const bool is_guess =
        lamp.settings.rules.has_sensor() && (!record || (!record->warm && record->latest.lasted < limit / 2));
    if (!output || is_guess) continue;
    const auto time = time_for(*program.dose, *output, scale);
    if (time > limit * barely_fits_above) {
      words += fmt::format("the program {} now needs {} for its dose, and may take {}; ", text::quote(program.name),
                           format_duration(ceil<seconds>(time)), format_duration(limit));
    }
  }
  return words.empty() ? std::nullopt : std::optional{words + "allow it more time, or replace the lamp"};
}

protocol::Plan plan(Dose dose, const Lamp& lamp, cycle::DoseScale scale) {
  const auto& settings = lamp.settings;
  const auto now = output_of(lamp);
  if (!now) {
    throw Refused{
        refusals::no_dose_source,
        fmt::format("the lamp's output is not known; {}, or give --uvc-power, --length and --distance",
                    settings.rules.has_sensor() ? "run a cycle first"
                                                : "fit a sensor, or state lamp.irradiance and the lamp's age")};
  }
  const bool is_measured = settings.rules.has_sensor() && lamp.record;
  const auto when_new = is_measured ? lamp.record->brightest : *settings.rules.irradiance;
  auto result = plan_for(dose, *now, when_new * (settings.lamp.end_of_life_percent / 100.0), scale);
  result.source = name_of(is_measured ? DoseSource::measured : DoseSource::estimated);
  result.is_warm = !is_measured || lamp.record->warm;
  result.max_on = ceil<protocol::Milliseconds>(settings.rules.max_on);

  // The least time is one that a new, warm lamp could not beat by much, and the most leaves an old one room.
  const auto most = std::min<Duration>(ceil<seconds>(result.at_end_of_life * 1.5), settings.rules.max_on);
  const auto least = std::chrono::floor<seconds>(time_for(dose, {when_new}, scale) * 0.8);
  const bool has_least = settings.rules.has_sensor() && result.is_warm && least > cycle::shortest_cycle && least < most;
  result.yaml = program_yaml(
      dose, fmt::format("dose: {}mJ/cm2, {}max_duration: {}", format_set_dose_number(dose),
                        has_least ? "min_duration: " + format_duration(least) + ", " : "", format_duration(most)));
  return result;
}

// By the Keitz equation. The program is a timed one, so it allows for an old lamp that starts cold.
protocol::Plan plan(Dose dose, const Tube& tube) {
  using std::numbers::pi;
  const double half_angle = std::atan(tube.length_cm / (2 * tube.distance_cm));
  const Irradiance when_new{tube.uvc_milliwatts * (2 * half_angle + std::sin(2 * half_angle)) /
                            (2 * pi * pi * tube.length_cm * tube.distance_cm)};
  const auto when_old = when_new * (settings::Lamp{}.end_of_life_percent / 100.0);
  auto result = plan_for(dose, {when_new}, when_old, {});
  result.source = "keitz";
  result.is_warm = true;
  result.max_on = ceil<protocol::Milliseconds>(cycle::Rules{}.max_on);
  const auto from_cold = time_for(dose, {when_old, cycle::Rules{}.warm_up}, {});
  result.yaml = program_yaml(dose, "duration: " + format_duration(ceil<seconds>(from_cold)));
  return result;
}

}  // namespace sterild::dose
