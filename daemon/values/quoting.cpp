#include "daemon/values/quoting.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include "displays/text/unicode.hpp"

namespace sterild::text {
namespace {

bool prints(Character character) {
  if (!character.code) return false;
  const auto* property = utf8proc_get_property(static_cast<utf8proc_int32_t>(*character.code));
  const bool redirects = property->category == UTF8PROC_CATEGORY_CF && property->bidi_class != UTF8PROC_BIDI_CLASS_BN;
  return !redirects && property->category != UTF8PROC_CATEGORY_CC && property->category != UTF8PROC_CATEGORY_ZL &&
         property->category != UTF8PROC_CATEGORY_ZP;
}

}  // namespace

bool is_printable(std::string_view utf8) { return escaped(utf8) == utf8; }

std::string escaped(std::string_view bytes) {
  std::string result;
  while (!bytes.empty()) {
    const auto character = first_of(bytes);
    for (const char byte : bytes.substr(0, character.length)) {
      result += prints(character) ? std::string{byte} : fmt::format("\\x{:02X}", static_cast<unsigned char>(byte));
    }
    bytes.remove_prefix(character.length);
  }
  return result;
}

std::string quote(std::string_view bytes) {
  constexpr int longest = 64;
  std::size_t kept = 0;
  for (int count = 0; count < longest && kept < bytes.size(); ++count) kept += first_of(bytes.substr(kept)).length;
  return fmt::format("\"{}{}\"", escaped(bytes.substr(0, kept)), kept < bytes.size() ? "..." : "");
}

bool same(std::string_view first, std::string_view second) {
  return composed(first).value_or(std::string{first}) == composed(second).value_or(std::string{second});
}

bool alike(std::string_view first, std::string_view second) {
  const auto folded = [](std::string_view text) {
    std::u32string letters = decode(text).value_or(U"");
    for (auto& letter : letters)
      letter = static_cast<char32_t>(utf8proc_tolower(static_cast<utf8proc_int32_t>(letter)));
    return encode(letters);
  };
  return same(folded(first), folded(second));
}

std::string ascii_lower(std::string_view text) {
  std::string lowered{text};
  for (auto& byte : lowered) byte = byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
  return lowered;
}

}  // namespace sterild::text
