#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "daemon/settings/settings.hpp"

namespace sterild::records {

// The lamp's and the relay's wear, each since that part was last replaced.
struct Usage {
  Duration lamp_time{};
  std::int64_t lamp_starts = 0;
  std::int64_t relay_operations = 0;
  std::optional<WallTime> lamp_fitted_at;
  bool lamp_age_is_unknown = false;  // the counts were lost, and have begun again from there

  // A lamp of unknown age is taken to have been at its rated life, so that its dose is not overestimated.
  [[nodiscard]] Duration lamp_age(const settings::Lamp& rated) const {
    return lamp_time + (lamp_age_is_unknown ? rated.rated_life : 0s);
  }

  bool operator==(const Usage&) const = default;
};

struct WearWarning {
  const char* code;
  std::optional<std::string> message;  // from 90 % of the rated life on
};

[[nodiscard]] std::vector<WearWarning> wear_warnings(const Usage& usage, const settings::Lamp& rated);

}  // namespace sterild::records
