#pragma once

#include "daemon/panel/screens/message.hpp"
#include "displays/text/bitmap.hpp"

namespace sterild::screens {

// How many characters fit on a line of a graphic display.
constexpr int heading_columns = 16;
constexpr int small_columns = 21;

// For 128x64 dots, or 128x32.
[[nodiscard]] Bitmap lay_out_graphic(const Message& message, Size size);

}  // namespace sterild::screens
