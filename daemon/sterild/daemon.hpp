#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "daemon/loop/log.hpp"
#include "daemon/settings/load.hpp"
#include "hal/file_descriptor.hpp"

namespace sterild {

class Simulator;

struct Launch {
  std::function<settings::Loaded()> load_settings;
  std::filesystem::path socket;
  std::optional<std::filesystem::path> state_dir;  // a simulator may have none
  bool simulate = false;
  bool real_tft = false;
  std::optional<std::filesystem::path> vcd;
  std::function<void(Simulator&)> prepare_simulator;  // before any line is requested
};

// Descriptors that become readable when the daemon is to stop, and to reload.
struct Signals {
  hal::FileDescriptor stop;
  hal::FileDescriptor reload;
};

// Runs the cabinet until it is told to stop. Whether it returns or throws, it has put the lamp off, or thrown because
// it could not.
void run_daemon(const Launch& launch, settings::Settings settings, const Signals& signals, Log& log);

// Puts off what a daemon that is no longer running may have left on. False if it could not.
[[nodiscard]] bool run_safe_off(const Launch& launch, Log& log);

}  // namespace sterild
