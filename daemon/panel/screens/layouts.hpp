#pragma once

#include "daemon/panel/screens/message.hpp"
#include "displays/frame.hpp"
#include "displays/text/bitmap.hpp"

namespace sterild::screens {

// Lays the message out for a character display of two or four rows.
[[nodiscard]] displays::TextFrame lay_out_text(const Message& message, Size cells);

// How many small characters fit on a line of a graphic display.
constexpr int small_columns = 21;

// For 128x64 dots, or 128x32.
[[nodiscard]] Bitmap lay_out_graphic(const Message& message, Size size);

// Whether the two come to the same picture. It tells that far more cheaply than drawing them would.
[[nodiscard]] bool look_alike(Message first, const Message& second);

}  // namespace sterild::screens
