#pragma once

#include <filesystem>
#include <string>

#include "daemon/values/json_fields.hpp"
#include "daemon/values/word.hpp"
#include "hal/gpio.hpp"

namespace sterild::doctor {

struct Diagnosis {
  enum class Verdict { ok, warning, problem };

  std::string check;
  Verdict verdict = Verdict::ok;
  std::string message;
  std::string remedy;
  void each_field(json::Fields& field) {
    field("check", check);
    field("verdict", verdict);
    field("message", message);
    field("remedy", remedy);
  }
};

constexpr std::string_view name_of(Diagnosis::Verdict verdict) {
  return nth_word(verdict, {"ok", "warning", "problem"});
}

// A diagnosis from a message of the form "cause; way out". `remedy` is for a message that has no way out.
[[nodiscard]] Diagnosis diagnosis_from(std::string check, Diagnosis::Verdict verdict, const std::string& message,
                                       const std::string& remedy = "see the message");

// The machine that `doctor` examines. Tests give it a made-up one.
struct Machine {
  std::filesystem::path root;
  hal::ChipSource chips;
  bool may_run_realtime = false;

  // Where an absolute path of that machine's is found.
  [[nodiscard]] std::filesystem::path at(const std::filesystem::path& path) const {
    return root / path.relative_path();
  }
  // A file's content, or an empty string if the file can't be read.
  [[nodiscard]] std::string read(const std::string& path) const;
  [[nodiscard]] bool has(const std::string& path) const;
  // As in "Raspberry Pi 4 Model B Rev 1.4"; empty on a machine that has no device tree.
  [[nodiscard]] std::string model() const;
  [[nodiscard]] bool is_pi_5() const;
};

}  // namespace sterild::doctor
