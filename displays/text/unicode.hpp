#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sterild::text {

// One code point for each cell that the text takes: composed (NFC), and without the marks that then remain.
// Nullopt if it is not valid UTF-8.
[[nodiscard]] std::optional<std::u32string> decode(std::string_view utf8);

[[nodiscard]] std::string encode(std::u32string_view text);

// Whether it is valid UTF-8 with no control character, line break or change of direction.
[[nodiscard]] bool is_printable(std::string_view utf8);

// Safe for a log or a terminal: what is not printable becomes \xNN.
[[nodiscard]] std::string escaped(std::string_view bytes);

// In double quotes, escaped and cut short, for repeating someone's input in a message.
[[nodiscard]] std::string quote(std::string_view bytes);

// Whether they are the same letters, with their accents composed or not.
[[nodiscard]] bool same(std::string_view first, std::string_view second);

[[nodiscard]] std::string ascii_lower(std::string_view text);

// One step towards ASCII: é gives e, Й gives И, and И gives I. The last step is '?'.
[[nodiscard]] char32_t plainer(char32_t letter);

}  // namespace sterild::text
