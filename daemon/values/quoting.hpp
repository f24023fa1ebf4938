#pragma once

#include <string>
#include <string_view>

// People's text, made safe to repeat and to compare.
namespace sterild::text {

// Whether the text is valid UTF-8 with no control character, line break or change of direction.
[[nodiscard]] bool is_printable(std::string_view utf8);

// Makes text safe for a log or a terminal: each byte of a character that is not printable becomes \xNN.
[[nodiscard]] std::string escaped(std::string_view bytes);

// Puts someone's input in double quotes, escaped and cut short, so that a message can repeat it.
[[nodiscard]] std::string quote(std::string_view bytes);

// Whether two texts have the same letters, with their accents composed or not.
[[nodiscard]] bool same(std::string_view first, std::string_view second);
// The same, in capitals or not.
[[nodiscard]] bool alike(std::string_view first, std::string_view second);

// Whether `words` are somewhere in `text`, in capitals or not, and are not just part of a longer word or number.
[[nodiscard]] bool has_words(std::string_view text, std::string_view words);

// Without the spaces, tabs and line ends at either end.
[[nodiscard]] std::string_view trimmed(std::string_view text);

[[nodiscard]] std::string ascii_lower(std::string_view text);

}  // namespace sterild::text
