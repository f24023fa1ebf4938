#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "daemon/settings/settings.hpp"

namespace sterild {

struct SwitchedLine {
  std::string name;
  OutputLine wiring;
  std::optional<hal::Tone> tone;

  bool operator==(const SwitchedLine&) const = default;
};

// The lines that must not stay on when the daemon dies. They are noted in a file, so that they can be put off
// whatever has become of the settings.
struct LineNote {
  // A restart of the machine resets every pin, and may follow a rewiring after which the old "off" lights the lamp.
  std::string boot;
  std::string chip;
  std::vector<SwitchedLine> lines;

  [[nodiscard]] static LineNote of(const settings::Settings& settings);

  // Returns nullopt if there is no note from this boot. Throws hal::Error if the file is damaged.
  [[nodiscard]] static std::optional<LineNote> read(const std::filesystem::path& file);

  // A note lasts for one boot, so it need not reach the disk. Throws hal::Error.
  void write(const std::filesystem::path& file) const;

  bool operator==(const LineNote&) const = default;
};

}  // namespace sterild
