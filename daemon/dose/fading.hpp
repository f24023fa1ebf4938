#pragma once

#include "daemon/protocol/dose.hpp"
#include "daemon/settings/settings.hpp"
#include "daemon/values/lamp_output.hpp"

// What the lamp gives now, and so how long a dose takes.
namespace sterild::dose {

// What the dimmest sensor showed of the lamp in one cycle, with no factor. The times are those of a mean lighting.
struct Sighting {
  Irradiance peak;
  Dose counted;
  protocol::Milliseconds lasted{};

  bool operator==(const Sighting&) const = default;
  void each_field(json::Fields& field);
};

// What the sensors have shown of the present lamp.
struct LampRecord {
  Sighting latest;
  std::optional<Sighting> warm;  // the latest that outlasted lamp.warm_up
  Irradiance brightest;

  void take(const Sighting& sighting, Duration warm_up);

  bool operator==(const LampRecord&) const = default;
  void each_field(json::Fields& field);
};

// A warm lamp fades evenly with its age, past its rated life too.
[[nodiscard]] Irradiance estimated_irradiance(const settings::Settings& settings, Duration age);

// The lamp, as far as it is known.
struct Lamp {
  const settings::Settings& settings;
  std::optional<Duration> age;
  std::optional<LampRecord> record;
};

// How long the dose takes at the worst place. None if the lamp's output is not known.
[[nodiscard]] std::optional<Duration> time_for(Dose dose, const Lamp& lamp, cycle::DoseScale scale);

// These two give a warning's message, if there is cause for one.
[[nodiscard]] std::optional<std::string> fading_of(const Lamp& lamp, Irradiance when_commissioned);
[[nodiscard]] std::optional<std::string> programs_that_barely_fit(const Lamp& lamp, cycle::DoseScale scale);

// Throws Refused if the lamp's output is not known.
[[nodiscard]] protocol::Plan plan(Dose dose, const Lamp& lamp, cycle::DoseScale scale);

// A straight lamp, and a load opposite its middle.
struct Tube {
  double uvc_milliwatts = 0;
  double length_cm = 0;
  double distance_cm = 0;
};
[[nodiscard]] protocol::Plan plan(Dose dose, const Tube& tube);

}  // namespace sterild::dose
