#pragma once

#include "daemon/settings/field.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild::settings {

// The keys of `lamp` that describe its light and its wear.
void read_lamp_light(const Field& lamp, Settings& settings);
[[nodiscard]] std::optional<Sensor> read_sensor(const Field& field);

}  // namespace sterild::settings
