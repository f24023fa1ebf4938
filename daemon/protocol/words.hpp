#pragma once

#include <string_view>

#include "daemon/cycle/state.hpp"
#include "daemon/values/quantity.hpp"

// The words for a cycle's states, on the socket, in stored files and in the log. Outside programs rely on them.
namespace sterild::cycle {

[[nodiscard]] std::string_view name_of(Phase phase);
[[nodiscard]] std::string_view name_of(Outcome outcome);
[[nodiscard]] std::string_view name_of(Reason reason);
[[nodiscard]] std::string_view name_of(Door door);
[[nodiscard]] std::string_view name_of(Evidence evidence);
[[nodiscard]] std::string_view name_of(StrayLight light);
[[nodiscard]] std::string_view name_of(Fault fault);
[[nodiscard]] std::string_view name_of(RemoteStart start);

// The fault's cause and the way out.
[[nodiscard]] inline std::string_view explain(Fault fault) { return kind_of(fault).explanation; }

// What goes on from "paused" or "stopped", as in " by the door". `reason` may be a word that this release does not
// know.
[[nodiscard]] std::string because_of(std::string_view reason, const std::optional<std::string>& guard);

}  // namespace sterild::cycle

namespace sterild {

[[nodiscard]] std::string_view name_of(DoseSource source);

}  // namespace sterild
