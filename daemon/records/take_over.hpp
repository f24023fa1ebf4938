#pragma once

#include <filesystem>

#include "daemon/records/safety_state.hpp"

namespace sterild::records {

// The safety state in a records file of schema 1, which was the last to hold it. Throws, saying why, for any other
// file: beside that, the safety state's own file should exist.
[[nodiscard]] SafetyState take_over_from(const std::filesystem::path& records);

}  // namespace sterild::records
