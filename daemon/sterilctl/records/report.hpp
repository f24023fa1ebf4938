#pragma once

#include <functional>
#include <string>

#include "daemon/protocol/json.hpp"

// One printable HTML file that needs nothing else. `cabinet` has the results of `status` and `lamp` under those names.
namespace sterild::cli {

[[nodiscard]] std::string cycle_report(const Json& cycle, const Json& cabinet);

// Calls its argument with each record, newest first.
using EachRecord = std::function<void(const std::function<void(const Json&)>&)>;

[[nodiscard]] std::string period_report(const std::string& period, const EachRecord& cycles, const EachRecord& events,
                                        const Json& cabinet);

}  // namespace sterild::cli
