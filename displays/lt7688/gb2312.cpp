#include "displays/lt7688/gb2312.hpp"

#include <iconv.h>

#include <array>
#include <cstdint>

#include "displays/text/unicode.hpp"

namespace sterild::lt7688 {
namespace {

class Converter {
 public:
  Converter(const char* to, const char* from) : handle_{::iconv_open(to, from)} {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (works()) ::iconv_close(handle_);
  }

  // Converts one character. The result is empty if the character has no code, or the system lacks the conversion.
  std::string operator()(std::string input) const {
    std::array<char, 8> output{};
    char* from = input.data();
    char* to = output.data();
    auto unread = input.size();
    auto room = output.size();
    return works() && ::iconv(handle_, &from, &unread, &to, &room) == 0 ? std::string{output.data(), to} : "";
  }

 private:
  [[nodiscard]] bool works() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

  iconv_t handle_;
};

bool is_accented_latin(char32_t character) {
  return character >= U'À' && character < U'\u0250' && character != U'×' && character != U'÷';
}

}  // namespace

std::string to_gb2312(std::u32string_view text) {
  const Converter convert{"GB2312", "UTF-8"};
  const auto bytes_of = [&](char32_t character) -> std::string {
    if (character == U'\n') return "\r";
    if (character >= U' ' && character <= U'~') return {static_cast<char>(character)};
    return character < U'\u00A0' || is_accented_latin(character) ? "" : convert(text::encode({&character, 1}));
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
  const Converter convert{"UTF-8", "GB2312"};
  std::u32string result;
  while (!bytes.empty()) {
    const auto character = bytes.substr(0, static_cast<unsigned char>(bytes.front()) < 0x80 ? 1 : 2);
    const auto decoded = text::decode(convert(std::string{character})).value_or(U"");
    result += decoded.empty() ? U"\uFFFD" : decoded;
    bytes.remove_prefix(character.size());
  }
  return result;
}

}  // namespace sterild::lt7688
