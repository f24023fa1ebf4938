#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "displays/lt7688/flash.hpp"

namespace sterild::cli {

// Writes what the vendor's tool needs to store these items, into a directory that is new or empty. Returns the files'
// names.
std::vector<std::string> write_kit(const lt7688::Flash& flash, const std::filesystem::path& directory);

}  // namespace sterild::cli
