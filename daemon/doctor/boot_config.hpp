#pragma once

#include <set>

#include "daemon/doctor/machine.hpp"
#include "daemon/settings/settings.hpp"
#include "daemon/values/json_fields.hpp"

namespace sterild::doctor {

// A bus on the header whose pins its devices need.
enum class SensorBus : std::uint8_t { none, i2c, spi };
using SensorBuses = std::set<SensorBus>;

// Where an AS7331's READY pin is taken to be, if nothing else has that pin.
constexpr Pin usual_ready_pin{22};

struct Examined {
  std::string config_txt;  // its path
  std::vector<Diagnosis> findings;
  std::vector<std::string> missing;  // the lines to add at its end, from `[all]` on; or none
  bool has_config_txt = false;
  void each_field(json::Fields& field) {
    field("findings", findings);
    field("config_txt", missing);
  }
};

// How a Raspberry Pi's config.txt suits a cabinet.
[[nodiscard]] Examined check_boot_config(const Machine& machine, const settings::Settings& settings,
                                         const SensorBuses& buses);

}  // namespace sterild::doctor
