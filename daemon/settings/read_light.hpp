#pragma once

#include "daemon/settings/field.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild::settings {

[[nodiscard]] Lamp read_lamp_health(const Field& lamp);
[[nodiscard]] std::optional<Sensor> read_sensor(const Field& field);

}  // namespace sterild::settings
