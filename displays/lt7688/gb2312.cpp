#include "displays/lt7688/gb2312.hpp"

#include "displays/text/unicode.hpp"

namespace sterild::lt7688 {
namespace {

bool is_accented_latin(char32_t character) {
  return character >= U'À' && character < U'\u0250' && character != U'×' && character != U'÷';
}

}  // namespace

std::string to_gb2312(std::u32string_view text) {
  const auto bytes_of = [&](char32_t character) -> std::string {
    if (character == U'\n') return "\r";
    if (character >= U' ' && character <= U'~') return {static_cast<char>(character)};
    if (character < U'\u00A0' || is_accented_latin(character)) return "";
    return text::converted(text::encode({&character, 1}), "UTF-8", "GB2312").value_or("");
  };

  std::string result;
  for (auto character : text) {
    auto bytes = bytes_of(character);
    while (bytes.empty()) bytes = bytes_of(character = text::plainer(character));
    result += bytes;
  }
  return result;
}

std::u32string from_gb2312(std::string_view bytes) {
  std::u32string result;
  while (!bytes.empty()) {
    const auto character = bytes.substr(0, static_cast<unsigned char>(bytes.front()) < 0x80 ? 1 : 2);
    const auto decoded =
        text::decode(text::converted(std::string{character}, "GB2312", "UTF-8").value_or("")).value_or(U"");
    result += decoded.empty() ? U"\uFFFD" : decoded;
    bytes.remove_prefix(character.size());
  }
  return result;
}

}  // namespace sterild::lt7688
