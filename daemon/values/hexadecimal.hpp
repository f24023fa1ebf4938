#pragma once

#include <string>
#include <string_view>

namespace sterild {

// Two lower-case digits for each byte.
[[nodiscard]] std::string to_hexadecimal(std::string_view bytes);

// Reads what to_hexadecimal() writes. Throws std::invalid_argument.
[[nodiscard]] std::string from_hexadecimal(std::string_view text);

}  // namespace sterild
