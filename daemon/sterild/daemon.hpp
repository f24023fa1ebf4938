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
  std::optional<std::filesystem::path> remote_socket;
};

// Descriptors that become readable when the daemon is to stop, and to reload.
struct Signals {
  hal::FileDescriptor stop;
  hal::FileDescriptor reload;
};

// Runs the cabinet until a stop signal. The lamp is put off on every way out, and a failure to do that throws.
void run_daemon(const Launch& launch, settings::Settings settings, const Signals& signals, Log& log);

// Puts off the lines that a daemon that is no longer running may have left on. Returns false on failure.
[[nodiscard]] bool run_safe_off(const Launch& launch, Log& log);

}  // namespace sterild
