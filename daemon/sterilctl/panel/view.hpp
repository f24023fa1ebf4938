#pragma once

#include <string>
#include <vector>

#include "daemon/protocol/panel.hpp"
#include "displays/text/bitmap.hpp"

// The result of the `panel` method as lines of text. A graphic display is drawn in Braille, a dot for a dot.
namespace sterild::cli {

// In simulation, the capitals from this one on move the guards.
constexpr char first_guard_key = 'A';

[[nodiscard]] std::string framed_display(const protocol::PanelDisplay& display);

// Every display, for output that scrolls.
[[nodiscard]] std::string still_panel(const protocol::Panel& panel);

// Exactly `screen.height` lines. Displays that do not fit together take turns by `page`. `note` replaces the key help.
[[nodiscard]] std::vector<std::string> live_panel(const protocol::Panel& panel, Size screen, std::size_t page,
                                                  const std::string& note);

}  // namespace sterild::cli
