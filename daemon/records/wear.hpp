#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "daemon/settings/settings.hpp"

namespace sterild::records {

// Since the lamp, and the relay, were last replaced.
struct Usage {
  Duration lamp_time{};
  std::int64_t lamp_starts = 0;
  std::int64_t relay_operations = 0;
  std::optional<WallTime> lamp_fitted_at;
};

struct WearWarning {
  const char* code;
  std::optional<std::string> message;  // from 90 % of the rated life on
};

[[nodiscard]] std::vector<WearWarning> wear_warnings(const Usage& usage, const settings::Lamp& rated);

}  // namespace sterild::records
