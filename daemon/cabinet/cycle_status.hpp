#pragma once

#include "daemon/cabinet/status.hpp"

namespace sterild {

// The state's cycle, for showing at `now`. The state must have one.
[[nodiscard]] CycleStatus cycle_status(const cycle::State& state, CycleTag tag,
                                       std::optional<settings::DoseSource> dose_source, Instant now);

}  // namespace sterild
