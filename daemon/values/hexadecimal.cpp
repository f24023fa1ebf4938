#include "daemon/values/hexadecimal.hpp"

#include <stdexcept>

namespace sterild {
namespace {

constexpr std::string_view hexadecimal_digits = "0123456789abcdef";

}  // namespace

std::string to_hexadecimal(std::string_view bytes) {
  std::string text;
  for (const char byte : bytes) {
    text += hexadecimal_digits[static_cast<unsigned char>(byte) / 16];
    text += hexadecimal_digits[static_cast<unsigned char>(byte) % 16];
  }
  return text;
}

std::string from_hexadecimal(std::string_view text) {
  if (text.size() % 2 != 0 || text.find_first_not_of(hexadecimal_digits) != std::string_view::npos)
    throw std::invalid_argument{"must be pairs of hexadecimal digits"};
  std::string bytes;
  for (std::size_t at = 0; at < text.size(); at += 2)
    bytes += static_cast<char>(hexadecimal_digits.find(text[at]) * 16 + hexadecimal_digits.find(text[at + 1]));
  return bytes;
}

}  // namespace sterild
