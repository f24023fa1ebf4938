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

std::u32string folded(std::string_view text) {
  auto letters = decode(composed(text).value_or("")).value_or(U"");
  for (auto& letter : letters) letter = static_cast<char32_t>(utf8proc_tolower(static_cast<utf8proc_int32_t>(letter)));
  return letters;
}

// The categories of letters, marks and numbers come one after the other.
bool is_of_a_word(char32_t letter) {
  const auto category = utf8proc_category(static_cast<utf8proc_int32_t>(letter));
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO;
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

bool alike(std::string_view first, std::string_view second) { return folded(first) == folded(second); }

bool has_words(std::string_view text, std::string_view words) {
  const auto whole = folded(text);
  const auto part = folded(trimmed(words));
  const auto is_break = [&](std::size_t place) {
    return place == 0 || place == whole.size() || !is_of_a_word(whole[place - 1]) || !is_of_a_word(whole[place]);
  };
  for (auto at = whole.find(part); at != std::u32string::npos; at = whole.find(part, at + 1)) {
    if (is_break(at) && is_break(at + part.size())) return true;
  }
  return false;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string ascii_lower(std::string_view text) {
  std::string lowered{text};
  for (auto& byte : lowered) byte = byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
  return lowered;
}

}  // namespace sterild::text
