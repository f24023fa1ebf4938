#pragma once

#include "daemon/cabinet/status.hpp"

namespace sterild {

// What the main thread knows of a cycle, and the safety thread does not.
struct CycleNotes {
  CycleTag tag;
  std::optional<settings::DoseSource> dose_source;
  std::optional<std::int64_t> record_id;
  std::optional<std::int64_t> commissioning;
  double factor = 1;
  bool is_timed = false;  // see CycleStatus
};

// A run of the safety thread's `state`, as it is to be shown at `now`.
[[nodiscard]] CycleStatus cycle_status(const cycle::State& state, const cycle::Run& run, const CycleNotes& notes,
                                       Instant now);

}  // namespace sterild
