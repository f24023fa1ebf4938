#pragma once

#include <filesystem>

#include "daemon/protocol/audit.hpp"

namespace sterild::cli {

// Has the sterild that is installed beside this program verify a backup, since only that reads SQLite. `against` is as
// for its option. Throws std::runtime_error if the file can't be read.
[[nodiscard]] protocol::Verification verify_backup(const std::filesystem::path& file,
                                                   const std::optional<std::string>& against = {});

}  // namespace sterild::cli
