#pragma once

#include <string>

namespace sterild::gateway {

// The text's QR code, as lines of block characters, which are its light parts. With `sets_colours` it reads the same in
// a terminal of any colours. Throws std::runtime_error.
[[nodiscard]] std::string qr_code(const std::string& text, bool sets_colours);

}  // namespace sterild::gateway
