#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "daemon/settings/field.hpp"

// From a path to a YAML mapping. Each step gives nullopt after recording an error.
namespace sterild::settings {

[[nodiscard]] std::optional<std::string> read_text(const std::string& path, Findings& findings);

[[nodiscard]] std::optional<Field> parse_document(std::string_view yaml, Findings& findings);

}  // namespace sterild::settings
