#include "daemon/values/normalised_text.hpp"

#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto is_half = [](char32_t unit, char32_t first) { return unit >= first && unit < first + 0x400; };
  std::u32string letters;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    const char32_t unit = static_cast<unsigned char>(bytes[big_endian ? at : at + 1]) * 256U +
                          static_cast<unsigned char>(bytes[big_endian ? at + 1 : at]);
    if (is_half(unit, 0xDC00) && !letters.empty() && is_half(letters.back(), 0xD800)) {
      letters.back() = 0x10000 + (letters.back() - 0xD800) * 0x400 + (unit - 0xDC00);
    } else {
      letters += unit;
    }
  }
  for (auto& letter : letters) {
    if (is_half(letter, 0xD800) || is_half(letter, 0xDC00)) letter = U'\uFFFD';
  }
  return text::encode(letters);
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (auto at = text.find(from); at != std::string::npos; done = at + from.size(), at = text.find(from, done))
    result.append(text, done, at - done).append(to);
  text = result + text.substr(done);
}

}  // namespace

std::optional<std::string> normalised_text(std::string bytes) {
  const bool big_endian = bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == '\0');
  if (big_endian || bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0'))
    bytes = from_utf16(bytes, big_endian);
  if (bytes.starts_with("PK\3\4") || bytes.find('\0') != std::string::npos) return std::nullopt;

  for (const auto* mark : {"\uFEFF", "\x1A"}) replace_all(bytes, mark, "");
  for (const auto* ending : {"\r\n", "\r"}) replace_all(bytes, ending, "\n");
  for (const auto* space : {"\u00A0", "\u202F"}) replace_all(bytes, space, " ");
  return bytes;
}

}  // namespace sterild
