#pragma once

#include <vector>

#include "daemon/protocol/json.hpp"
#include "hal/time.hpp"

// The two checks of the study in which the original device was validated.
namespace sterild::cli {

// The deviation is the set time less the mean, so it is positive for a timer that runs short.
[[nodiscard]] Json timer_statistics(const std::vector<double>& seconds, Duration set);

struct ColonyCounts {
  std::vector<double> before;
  std::vector<double> after;
};

// Where nothing survived, the log reduction is the bound that a single survivor would have given.
[[nodiscard]] Json colony_statistics(const ColonyCounts& counts);

[[nodiscard]] std::string timer_table(const Json& result);
[[nodiscard]] std::string colony_table(const Json& result);

}  // namespace sterild::cli
