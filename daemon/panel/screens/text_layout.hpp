#pragma once

#include "daemon/panel/screens/message.hpp"
#include "displays/frame.hpp"

namespace sterild::screens {

// Lays the message out for a character display of two or four rows.
[[nodiscard]] displays::TextFrame lay_out_text(const Message& message, Size cells);

}  // namespace sterild::screens
