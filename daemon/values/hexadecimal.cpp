#include "daemon/values/hexadecimal.hpp"

#include <fmt/ranges.h>

#include <cstdint>
#include <span>
#include <stdexcept>

namespace sterild {

std::string to_hexadecimal(std::string_view bytes) {
  return fmt::format("{:02x}",
                     fmt::join(std::span{reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()}, ""));
}

std::string from_hexadecimal(std::string_view text) {
  if (text.size() % 2 != 0 || text.find_first_not_of("0123456789abcdef") != std::string_view::npos)
    throw std::invalid_argument{"must be pairs of hexadecimal digits"};
  std::string bytes;
  for (std::size_t at = 0; at < text.size(); at += 2)
    bytes += static_cast<char>(std::stoi(std::string{text.substr(at, 2)}, nullptr, 16));
  return bytes;
}

}  // namespace sterild
