#include "daemon/values/normalised_text.hpp"

#include "displays/text/unicode.hpp"

namespace sterild {
namespace {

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
  if (big_endian || bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0')) {
    bytes.resize(bytes.size() / 2 * 2);  // a shell may have added a newline of one byte
    const auto utf8 = text::converted(bytes, big_endian ? "UTF-16BE" : "UTF-16LE", "UTF-8");
    if (!utf8) return std::nullopt;
    bytes = *utf8;
  }
  if (bytes.starts_with("PK\3\4") || bytes.find('\0') != std::string::npos) return std::nullopt;

  for (const auto* mark : {"\uFEFF", "\x1A"}) replace_all(bytes, mark, "");
  for (const auto* ending : {"\r\n", "\r"}) replace_all(bytes, ending, "\n");
  for (const auto* space : {"\u00A0", "\u202F"}) replace_all(bytes, space, " ");
  return bytes;
}

}  // namespace sterild
