#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "daemon/dose/fading.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild::records {

// The lamp's and the relay's wear, each since that part was last replaced.
struct Usage {
  Duration lamp_time{};
  std::int64_t lamp_starts = 0;
  std::int64_t relay_operations = 0;
  std::optional<WallTime> lamp_fitted_at;
  bool lamp_age_is_unknown = false;           // the counts were lost, and have begun again from there
  cycle::PerSensor<Irradiance> lamp_peaks{};  // the brightest that completed cycles have shown the lamp to be
  std::optional<dose::LampRecord> lamp_record;
  std::string basis;  // by which those two were measured, since other sensors would read otherwise

  [[nodiscard]] std::optional<Duration> lamp_age() const {
    return lamp_age_is_unknown ? std::nullopt : std::optional{lamp_time};
  }

  bool operator==(const Usage&) const = default;
};

struct WearWarning {
  const char* code;
  std::optional<std::string> message;  // from 90 % of the rated life on
};

[[nodiscard]] std::vector<WearWarning> wear_warnings(const Usage& usage, const settings::Lamp& rated);

}  // namespace sterild::records
