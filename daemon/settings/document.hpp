#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "daemon/settings/field.hpp"

namespace sterild::settings {

// The one YAML mapping in the text. Nullopt after recording an error.
[[nodiscard]] std::optional<Field> parse_document(std::string_view yaml, Findings& findings);

// Records an error for a `version` that is missing or not 1. For another number it returns false, since a newer file's
// other keys would only add noise.
[[nodiscard]] bool has_known_version(const Field& document);

}  // namespace sterild::settings
