#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "daemon/settings/load.hpp"
#include "daemon/values/word.hpp"
#include "hal/gpio.hpp"

namespace sterild::cli {

struct Diagnosis {
  enum class Verdict { ok, warning, problem };

  std::string check;
  Verdict verdict = Verdict::ok;
  std::string message;
  std::string remedy;
};

constexpr std::string_view name_of(Diagnosis::Verdict verdict) {
  return nth_word(verdict, {"ok", "warning", "problem"});
}

// The machine that `doctor` examines. Tests give it a made-up one.
struct Machine {
  std::filesystem::path root;
  hal::ChipSource chips;
  bool may_run_realtime = false;

  // A file's content, or an empty string if the file can't be read.
  [[nodiscard]] std::string read(const std::string& path) const;
  [[nodiscard]] bool has(const std::string& path) const;
  [[nodiscard]] bool is_pi_5() const {
    return read("/proc/device-tree/compatible").find("bcm2712") != std::string::npos;
  }
};

// Looks, and requests no line.
[[nodiscard]] std::vector<Diagnosis> examine(const Machine& machine, const settings::Loaded& loaded);

}  // namespace sterild::cli
