#include "daemon/dose/commissioning.hpp"

#include <fmt/core.h>

#include <charconv>

#include "daemon/protocol/refused.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/lamp_output.hpp"
#include "daemon/values/quoting.hpp"
#include "daemon/values/suggest.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::dose {
namespace {

using protocol::PlaceReading;

using text::trimmed;

PlaceReading parse_reading(std::string_view text) {
  const auto colon = text.find(':');
  const auto equals = text.rfind('=');
  PlaceReading reading;
  const auto number = trimmed(text.substr(0, colon));
  const auto [end, error] = std::from_chars(number.data(), number.data() + number.size(), reading.cycle);
  if (equals == std::string_view::npos || equals < colon || error != std::errc{} ||
      end != number.data() + number.size())
    throw std::invalid_argument{text::quote(text) + " is not CYCLE:PLACE=DOSE; write it like 12:back=40mJ/cm2"};
  reading.place = trimmed(text.substr(colon + 1, equals - colon - 1));
  check_place_name(reading.place);
  parse_meter_reading(text.substr(equals + 1), reading);
  return reading;
}

// Empty if nothing does.
std::string what_bars_reference(const ReferenceCycle& cycle, const std::string& basis) {
  const auto& record = cycle.record;
  if (record.exposed < shortest_reference)
    return fmt::format("it lasted {}, and a reference must last {}", format_duration(record.exposed),
                       format_duration(shortest_reference));
  if (record.dose.is_bound == true) return "its dose is only a lower limit, since some of its light went uncounted";
  if (record.outcome == cycle::Outcome::fault) return "it ended in a fault";
  if (record.sensor_dose <= Dose{} || cycle.most_dose <= Dose{}) return "it has no dose that can be compared";
  return cycle.basis == basis ? "" : "the lamp, or a setting by which the dose is counted, has changed since";
}

std::string reading_words(const PlaceReading& reading) {
  return fmt::format("{} at {} in cycle {}",
                     reading.dose ? format_set_dose(*reading.dose) : format_irradiance(*reading.irradiance),
                     text::quote(reading.place), reading.cycle);
}

// An estimate does not know how the lamp really warms up, so only like cycles show whether the lamp has faded.
void refuse_unlike(const PlaceReading& commissioned, const PlaceReading& checked) {
  if (checked.dose.has_value() == commissioned.dose.has_value() && checked.exposed >= commissioned.exposed / 2 &&
      checked.exposed <= commissioned.exposed * 5 / 4)
    return;
  throw Refused{
      refusals::bad_reference,
      fmt::format("an estimate must be checked as it was commissioned: by the meter's {}, in a cycle of about {}",
                  commissioned.dose ? "dose" : "highest irradiance", format_duration(commissioned.exposed))};
}

void refuse_if_refuted(std::int64_t cycle, const Ledger& ledger) {
  if (!ledger.refutation || cycle >= ledger.refutation->cycle) return;
  throw Refused{refusals::bad_reference,
                fmt::format("cycle {} can't be a reference: the dose check in cycle {} has failed since; run another",
                            cycle, ledger.refutation->cycle)};
}

}  // namespace

void check_place_name(std::string_view name) {
  constexpr std::size_t longest = 40;
  if (trimmed(name).empty() || !text::is_printable(name) || text::decode(name)->size() > longest)
    throw std::invalid_argument{fmt::format("a place's name is one line of 1 to {} characters", longest)};
}

void parse_meter_reading(std::string_view text, PlaceReading& reading) {
  if (text.find_first_of("Ww") == std::string_view::npos) {
    reading.dose = parse_dose(trimmed(text));
  } else {
    reading.irradiance = parse_irradiance(trimmed(text));
  }
}

std::vector<PlaceReading> parse_readings(const std::vector<std::string>& texts) {
  if (texts.empty() || texts.size() > most_places)
    throw std::invalid_argument{fmt::format("must have 1 to {} readings", most_places)};
  std::vector<PlaceReading> readings;
  for (const auto& each : texts) {
    const auto reading = parse_reading(each);
    if (std::ranges::any_of(readings, [&](const auto& other) { return text::alike(other.place, reading.place); }))
      throw std::invalid_argument{
          fmt::format("the place {} is named twice; keep its lower reading", text::quote(reading.place))};
    readings.push_back(reading);
  }
  return readings;
}

std::string basis_of(const settings::Settings& settings) {
  if (settings.dose_source() == DoseSource::estimated) {
    return fmt::format("an estimate from {:.9g} mW/cm², warm after {}, and {} % after {}",
                       settings.rules.irradiance->mw_per_cm2, format_duration(settings.rules.warm_up),
                       settings.lamp.end_of_life_percent, format_duration(settings.lamp.rated_life));
  }
  std::string basis;
  for (const auto& [name, iio, dark_below] : settings.sensors) {
    basis += fmt::format("{}{} on {}, dark below {:.9g} mW/cm²", basis.empty() ? "" : "; ", iio.model->name, iio.device,
                         dark_below.mw_per_cm2);
    if (iio.gain) basis += fmt::format(", gain {}", *iio.gain);
    if (iio.integration) basis += ", integration " + format_duration(*iio.integration);
    if (!iio.adc) continue;
    basis += fmt::format(", channel {}, {:.9g} mW/cm² per mV, saturation {}", iio.adc->channel,
                         iio.adc->mw_per_cm2_per_mv, iio.adc->saturation);
    if (iio.adc->mv_per_count) basis += fmt::format(", scale {:.9g} mV", *iio.adc->mv_per_count);
  }
  return basis;
}

Reference::Reference(PlaceReading reading, const std::optional<ReferenceCycle>& cycle, const std::string& basis,
                     Duration warm_up)
    : reading_{std::move(reading)} {
  if (!cycle)
    throw Refused{refusals::no_such_cycle, fmt::format("no cycle {} has ended; see `history`", reading_.cycle)};
  if (const auto why = what_bars_reference(*cycle, basis); !why.empty())
    throw Refused{refusals::bad_reference,
                  fmt::format("cycle {} can't be a reference: {}; run another", reading_.cycle, why)};

  const auto& record = cycle->record;
  reading_.exposed = record.exposed;
  reading_.counted = *record.sensor_dose;
  is_of_estimate_ = record.dose.source == DoseSource::estimated;
  if (is_of_estimate_) {
    // An earlier commissioning's share may have held the estimate far down, and that must not raise the new factor.
    const Irradiance when_warm{cycle->most_dose->mj_per_cm2 / in_seconds(record.exposed)};
    reading_.counted = std::max(reading_.counted, LampOutput{when_warm, warm_up}.dose_in(record.exposed));
  }
  lamp_peak_ = record.peak_irradiance.value_or(Irradiance{});
  started_at_ = record.started_at;
  if (reading_.dose) {
    reading_.ratio = reading_.dose->mj_per_cm2 / reading_.counted.mj_per_cm2;
    least_ratio_ = std::min(reading_.ratio, reading_.dose->mj_per_cm2 / cycle->most_dose->mj_per_cm2);
  } else {
    // An estimate's peak is too low if the cycle was shorter than the warm-up that it allows for.
    const double mean =
        cycle->most_dose->mj_per_cm2 / in_seconds(std::max(record.relay_time.value_or(0ms), record.exposed));
    reading_.ratio = least_ratio_ = reading_.irradiance->mw_per_cm2 / std::max(lamp_peak_.mw_per_cm2, mean);
  }
}

protocol::Commissioning commission(const std::vector<Reference>& references, double uncertainty_percent) {
  protocol::Commissioning result{.uncertainty_percent = uncertainty_percent};
  for (const auto& reference : references) {
    result.places.push_back(reference.reading());
    result.lamp_peak = std::max(result.lamp_peak, reference.lamp_peak());
  }
  std::ranges::sort(result.places, {}, &PlaceReading::ratio);
  const double lowest = result.places.front().ratio;
  result.factor = lowest * (1 - uncertainty_percent / 100);
  result.share = std::ranges::min(references, {}, &Reference::least_ratio).least_ratio() / lowest;
  return result;
}

protocol::DoseCheck check(const Ledger& ledger, const Reference& reference) {
  const auto& commissioning = *ledger.commissioning;
  const auto& reading = reference.reading();
  std::vector<std::string_view> names;
  for (const auto& place : commissioning.places) {
    if (!text::alike(names.emplace_back(place.place), reading.place)) continue;
    if (reference.is_of_estimate()) refuse_unlike(place, reading);
    refuse_if_refuted(reading.cycle, ledger);
    // A long cycle counts the most, which is the share of all its light.
    const double excess =
        place.ratio * (1 - commissioning.uncertainty_percent / 100) * commissioning.share / reference.least_ratio();
    return {.reading = reading,
            .excess = excess,
            .passed = excess <= most_excess,
            .last_good_cycle = ledger.last_good_cycle};
  }
  throw Refused{refusals::bad_reference, fmt::format("the commissioning has no place {}; {}",
                                                     text::quote(reading.place), suggest(reading.place, names))};
}

void refuse_outdated(const protocol::Commissioning& commissioning, const Ledger& ledger) {
  if (ledger.refutation && commissioning.factor > ledger.refutation->ratio * most_excess)
    refuse_if_refuted(std::ranges::min(commissioning.places, {}, &PlaceReading::cycle).cycle, ledger);
}

// A long cycle goes by the share too, and a short one may not.
double speed_up(cycle::DoseScale older, cycle::DoseScale newer) {
  return newer.factor / older.factor * std::max(newer.share / older.share, 1.0);
}

bool shortens(cycle::DoseScale older, cycle::DoseScale newer) { return 1 / speed_up(older, newer) < 0.9; }

std::string summary_of(const protocol::Commissioning& commissioning) {
  auto summary = fmt::format("factor {:.4g}, counted share {:.4g}, uncertainty {:g} %", commissioning.factor,
                             commissioning.share, commissioning.uncertainty_percent);
  for (const auto& place : commissioning.places)
    summary += fmt::format("; {}, ratio {:.4g}", reading_words(place), place.ratio);
  return summary + (commissioning.instrument ? "; instrument " + text::quote(*commissioning.instrument) : "");
}

std::string summary_of(const protocol::DoseCheck& check) {
  return fmt::format("{}: the cabinet counted {:.3f} times the reference's {}", check.passed ? "passed" : "failed",
                     check.excess, reading_words(check.reading));
}

}  // namespace sterild::dose
