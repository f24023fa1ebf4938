#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "daemon/settings/load.hpp"
#include "hal/gpio.hpp"

namespace sterild::cli {

struct Diagnosis {
  enum class Verdict { ok, warning, problem };

  std::string check;
  Verdict verdict = Verdict::ok;
  std::string message;
  std::string remedy;
};

// What is examined. Tests make one up.
struct Machine {
  std::filesystem::path root;
  hal::ChipSource chips;
  bool may_run_realtime = false;

  // Empty if it can't be read.
  [[nodiscard]] std::string read(const std::string& path) const;
  [[nodiscard]] bool has(const std::string& path) const;
  [[nodiscard]] bool is_pi_5() const {
    return read("/proc/device-tree/compatible").find("bcm2712") != std::string::npos;
  }
};

// Looks, and requests no line.
[[nodiscard]] std::vector<Diagnosis> examine(const Machine& machine, const settings::Loaded& loaded);

}  // namespace sterild::cli
