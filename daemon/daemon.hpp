#pragma once

#include <filesystem>
#include <optional>

#include "daemon/loop/log.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild {

struct Launch {
  std::filesystem::path socket;
  std::optional<std::filesystem::path> state_dir;  // a simulator may have none
  bool simulate = false;
  bool real_tft = false;
  std::optional<std::filesystem::path> vcd;
};

// Runs the cabinet until `stop_fd` is readable. Whether it returns or throws, it has put the lamp off, or thrown
// because it could not.
void run_daemon(const Launch& launch, const settings::Settings& settings, Log& log, int stop_fd);

}  // namespace sterild
