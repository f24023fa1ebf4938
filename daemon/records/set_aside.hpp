#pragma once

#include <filesystem>

namespace sterild::records {

// Renames a damaged file to FILE.damaged-N, with the first N that is free, and returns that name. Throws hal::Error.
std::filesystem::path set_aside(const std::filesystem::path& file);

}  // namespace sterild::records
