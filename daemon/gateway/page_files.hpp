#pragma once

#include <optional>
#include <string_view>

namespace sterild::gateway {

// A file of page/, as it was when the program was built. The path begins with a slash.
[[nodiscard]] std::optional<std::string_view> page_file(std::string_view path);

}  // namespace sterild::gateway
