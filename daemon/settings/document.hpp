#pragma once

#include <functional>
#include <string_view>

#include "daemon/settings/field.hpp"

namespace sterild::settings {

// Gives the one YAML mapping in the text to `read`, and then refuses the keys that it did not ask for.
void read_document(std::string_view yaml, Findings& findings, const std::function<void(const Field&)>& read);

// Records an error for a `version` that is missing or not 1. For another number it returns false, since a newer file's
// other keys would only add noise.
[[nodiscard]] bool has_known_version(const Field& document);

}  // namespace sterild::settings
