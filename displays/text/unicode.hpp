#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace sterild::text {

struct Character {
  std::optional<char32_t> code;  // nullopt for a byte that is not UTF-8
  std::size_t length = 1;        // in bytes
};
[[nodiscard]] Character first_of(std::string_view utf8);

// The text with its accents composed (NFC). Nullopt if the text is not valid UTF-8.
[[nodiscard]] std::optional<std::string> composed(std::string_view utf8);

// One code point for each cell that the text takes: composed, and without the marks that then remain.
// Nullopt if the text is not valid UTF-8.
[[nodiscard]] std::optional<std::u32string> decode(std::string_view utf8);

[[nodiscard]] std::string encode(std::u32string_view text);

// The encodings have iconv's names. Nullopt if the text is not in the first, or can't be written in the second.
[[nodiscard]] std::optional<std::string> converted(std::string bytes, const char* from, const char* to);

// One step towards ASCII: é gives e, Й gives И, and И gives I. The last step is '?'.
[[nodiscard]] char32_t plainer(char32_t letter);

}  // namespace sterild::text
