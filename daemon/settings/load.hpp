#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/settings/settings.hpp"

namespace sterild::settings {

struct Loaded {
  std::optional<Settings> settings;  // only if there is no error
  std::vector<std::string> errors;   // a line each, in the order of the file
  std::vector<std::string> warnings;
};

[[nodiscard]] Loaded load_file(const std::string& path);

// `name` stands for the file in messages.
[[nodiscard]] Loaded load_text(std::string_view yaml, const std::string& name);

// config/simulator.yaml, as it was when the program was built.
extern const std::string_view simulator_yaml;

}  // namespace sterild::settings
