#include "daemon/gateway/qr_code.hpp"

#include <qrencode.h>

#include <array>
#include <memory>
#include <stdexcept>

namespace sterild::gateway {

std::string qr_code(const std::string& text, bool sets_colours) {
  const std::unique_ptr<QRcode, decltype(&::QRcode_free)> code{::QRcode_encodeString8bit(text.c_str(), 0, QR_ECLEVEL_L),
                                                               &::QRcode_free};
  if (!code) throw std::runtime_error{"the link is too long for a QR code"};
  const int width = code->width;
  const auto is_dark = [&](int x, int y) {
    return x >= 0 && y >= 0 && x < width && y < width && (code->data[y * width + x] & 1U) != 0;
  };

  constexpr int margin = 4;  // which the standard asks for
  constexpr std::array cells{"█", "▄", "▀", " "};
  std::string lines;
  for (int y = -margin; y < width + margin; y += 2) {
    lines += sets_colours ? "\x1B[97;40m" : "";
    for (int x = -margin; x < width + margin; ++x)
      lines += cells[(is_dark(x, y) ? 1U : 0U) + (is_dark(x, y + 1) ? 2U : 0U)];
    lines += sets_colours ? "\x1B[0m\n" : "\n";
  }
  return lines;
}

}  // namespace sterild::gateway
