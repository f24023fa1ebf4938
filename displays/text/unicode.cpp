#include "displays/text/unicode.hpp"

#include <iconv.h>
#include <utf8proc.h>

#include <array>
#include <cstdint>
#include <cstdlib>
#include <memory>

namespace sterild::text {
namespace {

const utf8proc_uint8_t* bytes_of(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

// Letters and signs that Unicode does not decompose, each followed by its stand-in.
constexpr std::u32string_view stand_ins =
    U"АAБBВVГGДDЕEЖZЗZИIКKЛLМMНNОOПPРRСSТTУUФFХHЦCЧCШSЩSЪ'ЫYЬ'ЭEЮUЯAЄEІIЈJЅSҐG"
    U"аaбbвvгgдdеeжzзzиiкkлlмmнnоoпpрrсsтtуuфfхhцcчcшsщsъ'ыyь'эeюuяaєeіiјjѕsґg"
    U"ΑAΒBΓGΔDΕEΖZΗHΘOΙIΚKΛLΜMΝNΞXΟOΠPΡRΣSΤTΥYΦFΧXΨPΩO"
    U"αaβbγgδdεeζzηnθoιiκkλlμuνvξxοoπpρrσsςsτtυuφfχxψpωw"
    U"ØOøoŁLłlĐDđdÐDðdÆAæaŒOœoßsıiÞPþp"
    U"°o×x–-—-−-‘'’'“\"”\"«<»>→>←<·.•*█#▎ ▍ ▋ ▊ ";

}  // namespace

Character first_of(std::string_view utf8) {
  utf8proc_int32_t code = 0;
  const auto length = utf8proc_iterate(bytes_of(utf8), std::ssize(utf8), &code);
  return length > 0 ? Character{static_cast<char32_t>(code), static_cast<std::size_t>(length)} : Character{};
}

std::optional<std::string> composed(std::string_view utf8) {
  utf8proc_uint8_t* mapped = nullptr;
  const auto length = utf8proc_map(bytes_of(utf8), std::ssize(utf8), &mapped, UTF8PROC_COMPOSE);
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner{mapped, std::free};
  if (length < 0) return std::nullopt;
  return std::string{reinterpret_cast<const char*>(mapped), static_cast<std::size_t>(length)};
}

std::optional<std::u32string> decode(std::string_view utf8) {
  const auto whole = composed(utf8);
  if (!whole) return std::nullopt;

  std::u32string text;
  for (std::string_view rest = *whole; !rest.empty();) {
    const auto character = first_of(rest);
    const auto category = utf8proc_category(static_cast<utf8proc_int32_t>(*character.code));
    const bool takes_no_room =
        category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME || category == UTF8PROC_CATEGORY_CF;
    if (!takes_no_room) text += *character.code;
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

std::optional<std::string> converted(std::string bytes, const char* from, const char* to) {
  auto* const handle = ::iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(handle) == -1) return std::nullopt;
  std::string result(2 * bytes.size(), '\0');  // no character of ours more than doubles
  char* in = bytes.data();
  char* out = result.data();
  auto unread = bytes.size();
  auto room = result.size();
  const bool is_exact = ::iconv(handle, &in, &unread, &out, &room) == 0;
  ::iconv_close(handle);
  return is_exact ? std::optional{result.substr(0, result.size() - room)} : std::nullopt;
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
