#pragma once

#include "daemon/cabinet/status.hpp"

namespace sterild {

// Describes the cycle in `state` as it should be shown at `now`. `state.run` must be set.
[[nodiscard]] CycleStatus cycle_status(const cycle::State& state, CycleTag tag,
                                       std::optional<settings::DoseSource> dose_source, Instant now);

}  // namespace sterild
