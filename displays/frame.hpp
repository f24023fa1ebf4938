#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "displays/text/bitmap.hpp"
#include "displays/text/cell_font.hpp"

namespace sterild::displays {

// For a character display: one code point a cell. Missing cells are blank, and surplus ones are not shown.
using TextFrame = std::vector<std::u32string>;

using Frame = std::variant<TextFrame, Bitmap>;

// What an onlooker sees.
struct Glass {
  Bitmap dots;                    // a character display's cells are side by side, with no gaps
  TextFrame lines;                // empty for a graphic display
  std::optional<int> brightness;  // of an OLED, up to 255

  bool operator==(const Glass&) const = default;
};

// `cells` are row after row.
[[nodiscard]] Glass glass_of(const std::vector<text::Cell>& cells, Size size);

}  // namespace sterild::displays
