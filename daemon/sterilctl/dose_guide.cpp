#include "daemon/sterilctl/dose_guide.hpp"

#include <fmt/ranges.h>

#include "daemon/dose/commissioning.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/sterilctl/failure.hpp"
#include "daemon/sterilctl/follow.hpp"
#include "daemon/values/duration.hpp"
#include "daemon/values/quoting.hpp"

namespace sterild::cli {

DoseGuide::DoseGuide(Session& session, std::optional<Duration> duration)
    : session_{session}, duration_{duration}, state_{session.client().call(methods::dose).typed()} {
  if (!state_.source)
    throw Failure{Exit::refused,
                  "this cabinet has no way to know a dose; give it a `sensor`, or state lamp.irradiance"};
}

void DoseGuide::commission(protocol::CommissionRequest& request) {
  duration_ = duration_.value_or(2min);
  Dialogue::say(fmt::format(
      "This compares the dose that the cabinet counts with a reference meter, at each place where loads lie. Include "
      "the places that you expect to be the worst: far from the lamp, at an angle, or in a shadow.\n"
      "Each place takes one cycle of {}, with the usual interlocks. Nothing changes until the last is done.",
      format_duration(*duration_)));
  if (!request.instrument)
    request.instrument =
        person_.ask_for_text("\nWhich meter is it? Give its model, serial number and date of calibration.");

  std::vector<std::string> taken;
  while (taken.size() < dose::most_places) {
    const auto place = ask_for_place(taken);
    if (place.empty()) break;
    if (const auto reading = measure(place)) {
      request.at.push_back(*reading);
      taken.push_back(place);
    }
  }
  if (taken.empty()) throw Failure{Exit::refused, "no place was measured, so nothing was changed"};
}

std::string DoseGuide::check() {
  if (state_.standing != protocol::Standing::valid)
    throw Failure{Exit::refused,
                  "no commissioning is in force, so there is nothing to check; see `sterilctl dose show`"};
  std::vector<std::string> places;
  for (const auto& each : state_.commissioning->places) places.push_back(printable(each.place));
  for (;;) {
    const auto answer =
        person_.ask_for_text(fmt::format("Which place will you check? There is {}. Press Enter for the worst, {}.",
                                         fmt::join(places, ", "), places.front()));
    const auto place =
        std::ranges::find_if(places, [&](const auto& each) { return answer.empty() || text::alike(each, answer); });
    if (place == places.end()) {
      Dialogue::say("The commissioning has no such place.");
      continue;
    }
    const auto& commissioned = state_.commissioning->places.at(static_cast<std::size_t>(place - places.begin()));
    duration_ = duration_.value_or(commissioned.exposed);
    if (const auto reading = measure(*place)) return *reading;
    throw Failure{Exit::refused, "no place was measured, so nothing was changed"};
  }
}

std::string DoseGuide::ask_for_place(const std::vector<std::string>& taken) {
  for (;;) {
    auto place = person_.ask_for_text(taken.empty() ? "\nName the first place, such as `back left`."
                                                    : "\nName the next place, or press Enter if that was the last.");
    try {
      if (!place.empty()) dose::check_place_name(place);
      if (std::ranges::none_of(taken, [&](const auto& other) { return text::alike(other, place); })) return place;
      Dialogue::say("That place has been measured already.");
    } catch (const std::invalid_argument& wrong) {
      Dialogue::say(wrong.what());
    }
  }
}

std::optional<std::string> DoseGuide::measure(const std::string& place) {
  std::optional<std::int64_t> cycle;
  while (!cycle) {
    if (!person_.confirm(fmt::format(
            "Put the meter at {}, facing as a load would. Zero it, and close the door.\nLight the lamp for {}?",
            text::quote(place), format_duration(*duration_))))
      return std::nullopt;
    cycle = run_reference(place);
  }
  for (;;) {
    const auto answer = person_.ask_for_text(
        "What does the meter read? Give its dose, as in 40mJ/cm2, or else its highest irradiance, as in 0.8mW/cm2. "
        "Type `again` to repeat the cycle.");
    if (text::alike(answer, "again")) return measure(place);
    try {
      protocol::PlaceReading reading;
      dose::parse_meter_reading(answer, reading);
      return fmt::format("{}:{}={}", *cycle, place, answer);
    } catch (const std::invalid_argument& wrong) {
      Dialogue::say(wrong.what());
    }
  }
}

std::optional<std::int64_t> DoseGuide::run_reference(const std::string& place) try {
  const auto status =
      run_cycle(session_, {.duration = duration_, .label = "dose reference: " + place, .trial = true}, true);
  if (status.outcome == cycle::Outcome::stopped && status.reason == cycle::Reason::user)
    throw Dialogue::Abandoned{"the cycle was stopped"};
  if (!status.is_complete() || status.dose.is_bound == true || !status.record_id) {
    Dialogue::say(fmt::format("That cycle can't be a reference, since {}. See `sterilctl status`.",
                              !status.is_complete()
                                  ? "it did not complete"
                                  : (status.record_id ? "some of its light went uncounted" : "it has no record")));
    return std::nullopt;
  }
  Dialogue::say(fmt::format("That was cycle {}, and the lamp is off.", *status.record_id));
  if (status.simulated) Dialogue::say("Here, " + meter_line(session_.client().call(methods::sim_place, {place})) + ".");
  return status.record_id;
} catch (const Refused& refused) {
  Dialogue::say("The cycle was refused: " + printable(refused.what()));
  return std::nullopt;
}

}  // namespace sterild::cli
