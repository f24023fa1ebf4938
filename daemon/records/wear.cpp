#include "daemon/records/wear.hpp"

#include <fmt/core.h>

#include "daemon/values/duration.hpp"

namespace sterild::records {
namespace {

std::optional<std::string> worn(std::string_view part, double share, const std::string& rating) {
  if (share < 0.9) return std::nullopt;
  return fmt::format("the {0} {1} its rated {2}; replace it, and run `sterilctl lamp replace{3}`", part,
                     share < 1 ? "is nearing" : "has passed", rating, part == "relay" ? " --relay" : "");
}

}  // namespace

std::vector<WearWarning> wear_warnings(const Usage& usage, const settings::Lamp& rated) {
  const auto starts = rated.rated_starts ? static_cast<double>(usage.lamp_starts) / *rated.rated_starts : 0;
  const auto life =
      usage.lamp_age_is_unknown
          ? "the lamp's age was lost, so it may be worn out; run `sterilctl lamp replace` for a new lamp, "
            "or add --hours to say how long this one has burnt"
          : worn("lamp", std::chrono::duration<double>{usage.lamp_time} / rated.rated_life,
                 "life of " + format_duration(rated.rated_life));
  return {
      {"lamp_life", life},
      {"lamp_starts", worn("lamp", starts, fmt::format("{} starts", rated.rated_starts.value_or(0)))},
      {"relay_life", worn("relay", static_cast<double>(usage.relay_operations) / rated.rated_operations,
                          fmt::format("{} operations", rated.rated_operations))},
  };
}

}  // namespace sterild::records
