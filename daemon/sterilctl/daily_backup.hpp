#pragma once

#include <filesystem>

#include "daemon/client/client.hpp"
#include "hal/files.hpp"

namespace sterild::cli {

// Writes the daemon's records into the file, which it leaves to be finished. Returns their size.
std::int64_t fetch_backup(client::Client& client, hal::WholeFile& file);

// Makes a backup as the plan says, verifies it, and only then removes the oldest. Returns a sentence on what it has
// done, and throws std::runtime_error if there is no new, verified backup.
[[nodiscard]] std::string make_daily_backup(client::Client& client, const protocol::BackupPlan& plan);

}  // namespace sterild::cli
