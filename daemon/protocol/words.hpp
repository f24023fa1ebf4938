#pragma once

#include <string>
#include <string_view>

#include "daemon/cycle/state.hpp"
#include "daemon/values/quantity.hpp"

// The words for a cycle's states, on the socket and in the log. Outside programs rely on them.
namespace sterild {

[[nodiscard]] std::string_view name_of(cycle::Phase phase);
[[nodiscard]] std::string_view name_of(cycle::Outcome outcome);
[[nodiscard]] std::string_view name_of(cycle::Reason reason);
[[nodiscard]] std::string_view name_of(cycle::Door door);
[[nodiscard]] std::string_view name_of(cycle::Evidence evidence);
[[nodiscard]] std::string_view name_of(cycle::Fault fault);
[[nodiscard]] std::string_view name_of(DoseSource source);

// The cause and the way out.
[[nodiscard]] std::string_view explain(cycle::Fault fault);

// What the latest of them was.
[[nodiscard]] std::string explain(const cycle::Overruns& overruns);

}  // namespace sterild
