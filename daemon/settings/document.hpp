#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "daemon/settings/field.hpp"

namespace sterild::settings {

// The one YAML mapping in the text. Nullopt after recording an error.
[[nodiscard]] std::optional<Field> parse_document(std::string_view yaml, Findings& findings);

}  // namespace sterild::settings
