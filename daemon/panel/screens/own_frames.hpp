#pragma once

#include <optional>
#include <vector>

#include "daemon/cabinet/status.hpp"
#include "daemon/protocol/refused.hpp"
#include "displays/frame.hpp"

// What users put on a display in place of the status.
namespace sterild::screens {

// Users' frames never hide a cycle or a fault.
[[nodiscard]] std::optional<Refused> why_the_status_must_show(const Status& status);

// Throws Refused if the user's text does not fit the display.
[[nodiscard]] displays::Frame text_frame(const displays::TextFrame& lines, const displays::Lcd& lcd);

// The first frame is a wiring pattern, which looks wrong if mirrored or shifted. On a character display, pages of the
// ROM follow.
[[nodiscard]] std::vector<displays::Frame> test_frames(const displays::Lcd& lcd);

}  // namespace sterild::screens
