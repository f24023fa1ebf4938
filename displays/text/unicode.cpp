#include "displays/text/unicode.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <array>
#include <cstdlib>
#include <memory>

namespace sterild::text {
namespace {

const utf8proc_uint8_t* bytes_of(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

struct Character {
  utf8proc_int32_t code = -1;  // negative for a byte that is not UTF-8
  std::size_t length = 1;
};

Character first_of(std::string_view text) {
  utf8proc_int32_t code = 0;
  const auto length = utf8proc_iterate(bytes_of(text), std::ssize(text), &code);
  return length > 0 ? Character{code, static_cast<std::size_t>(length)} : Character{};
}

bool prints(Character character) {
  if (character.code < 0) return false;
  const auto* property = utf8proc_get_property(character.code);
  const bool redirects = property->category == UTF8PROC_CATEGORY_CF && property->bidi_class != UTF8PROC_BIDI_CLASS_BN;
  return !redirects && property->category != UTF8PROC_CATEGORY_CC && property->category != UTF8PROC_CATEGORY_ZL &&
         property->category != UTF8PROC_CATEGORY_ZP;
}

// For letters and signs that Unicode does not decompose. Each is followed by its stand-in.
constexpr std::u32string_view stand_ins =
    U"АAБBВVГGДDЕEЖZЗZИIКKЛLМMНNОOПPРRСSТTУUФFХHЦCЧCШSЩSЪ'ЫYЬ'ЭEЮUЯAЄEІIЈJЅSҐG"
    U"аaбbвvгgдdеeжzзzиiкkлlмmнnоoпpрrсsтtуuфfхhцcчcшsщsъ'ыyь'эeюuяaєeіiјjѕsґg"
    U"ΑAΒBΓGΔDΕEΖZΗHΘOΙIΚKΛLΜMΝNΞXΟOΠPΡRΣSΤTΥYΦFΧXΨPΩO"
    U"αaβbγgδdεeζzηnθoιiκkλlμuνvξxοoπpρrσsςsτtυuφfχxψpωw"
    U"ØOøoŁLłlĐDđdÐDðdÆAæaŒOœoßsıiÞPþp"
    U"°o×x–-—-−-‘'’'“\"”\"«<»>→>←<·.•*█#▎ ▍ ▋ ▊ ";

}  // namespace

std::optional<std::u32string> decode(std::string_view utf8) {
  utf8proc_uint8_t* mapped = nullptr;
  const auto length = utf8proc_map(bytes_of(utf8), std::ssize(utf8), &mapped, UTF8PROC_COMPOSE);
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner{mapped, std::free};
  if (length < 0) return std::nullopt;

  std::u32string text;
  for (std::string_view rest{reinterpret_cast<const char*>(mapped), static_cast<std::size_t>(length)}; !rest.empty();) {
    const auto character = first_of(rest);
    const auto category = utf8proc_category(character.code);
    const bool takes_no_room =
        category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME || category == UTF8PROC_CATEGORY_CF;
    if (!takes_no_room) text += static_cast<char32_t>(character.code);
    rest.remove_prefix(character.length);
  }
  return text;
}

std::string encode(std::u32string_view text) {
  std::string utf8;
  for (const auto code : text) {
    std::array<utf8proc_uint8_t, 4> bytes{};
    utf8.append(bytes.begin(), bytes.begin() + utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), bytes.data()));
  }
  return utf8;
}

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
  const auto composed = [](std::string_view utf8) {
    utf8proc_uint8_t* result = nullptr;
    const auto length = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(utf8.data()), std::ssize(utf8), &result,
                                     UTF8PROC_COMPOSE);
    const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner{result, std::free};
    return length < 0 ? std::string{utf8} : std::string{result, result + length};
  };
  return composed(first) == composed(second);
}

std::string ascii_lower(std::string_view text) {
  std::string lowered{text};
  for (auto& byte : lowered) byte = byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
  return lowered;
}

char32_t plainer(char32_t letter) {
  for (std::size_t i = 0; i < stand_ins.size(); i += 2) {
    if (stand_ins[i] == letter) return stand_ins[i + 1];
  }

  std::array<utf8proc_int32_t, 4> parts{};
  int boundary = 0;
  const auto options = static_cast<utf8proc_option_t>(UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_STRIPMARK);
  const auto count =
      utf8proc_decompose_char(static_cast<utf8proc_int32_t>(letter), parts.data(), parts.size(), options, &boundary);
  const auto base = static_cast<char32_t>(parts[0]);
  return count == 1 && base != letter ? base : U'?';  // not the first of several, which would turn ½ into 1
}

}  // namespace sterild::text
