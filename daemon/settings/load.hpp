#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/settings/setting.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild::settings {

struct Loaded {
  std::optional<Settings> settings;  // only if there is no error
  std::vector<std::string> errors;   // a line each, in the order of the file
  std::vector<std::string> warnings;
  Setting declared;
};

[[nodiscard]] Loaded load_file(const std::string& path);

// `name` stands for the file in messages.
[[nodiscard]] Loaded load_text(std::string_view yaml, const std::string& name);

struct LoadedLayout {
  TouchLayout layout;  // means nothing if there is an error
  std::vector<std::string> errors;
  std::string values;  // a fingerprint of them, for a reload to compare
};

// Loads a layout file or, with no path, the built-in layout.
[[nodiscard]] LoadedLayout load_touch_layout(const std::optional<std::string>& path);

// The example files of config/, as they were when the program was built.
extern const std::string_view simulator_yaml;
extern const std::string_view tft_layout_yaml;

}  // namespace sterild::settings
