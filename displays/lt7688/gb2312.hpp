#pragma once

#include <string>
#include <string_view>

// The module's text: ASCII, a byte and half a cell each, and GB2312, two bytes and a whole cell each. GB2312 has
// Chinese, Cyrillic and Greek.
namespace sterild::lt7688 {

// What GB2312 lacks, and an accented Latin letter, which would be twice as wide as its neighbours, becomes the nearest
// plain letter. A line feed becomes the module's line break.
[[nodiscard]] std::string to_gb2312(std::u32string_view text);

// What is not valid becomes U+FFFD.
[[nodiscard]] std::u32string from_gb2312(std::string_view bytes);

}  // namespace sterild::lt7688
