#pragma once

#include <optional>
#include <vector>

#include "daemon/cabinet/status.hpp"
#include "daemon/protocol/refused.hpp"
#include "displays/frame.hpp"

// What users put on a display in place of the status. `cells` is nullopt for a graphic display.
namespace sterild::screens {

// Users' frames never hide a cycle or a fault.
[[nodiscard]] std::optional<Refused> why_the_status_must_show(const Status& status);

// Throws Refused if it does not fit.
[[nodiscard]] displays::Frame text_frame(const displays::TextFrame& lines, std::optional<Size> cells);

// A wiring pattern that is the same neither mirrored nor shifted. For a character display, its ROM follows.
[[nodiscard]] std::vector<displays::Frame> test_frames(std::optional<Size> cells);

}  // namespace sterild::screens
