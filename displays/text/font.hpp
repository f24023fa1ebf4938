#pragma once

#include <cstdint>
#include <span>

#include "displays/text/bitmap.hpp"

namespace sterild::text {

// A glyph's rows from the top, each with its leftmost dot in the top bit.
using GlyphRows = std::span<const std::uint16_t>;

// A fixed-width bitmap font.
struct Font {
  Size cell;
  std::span<const char32_t> codes;  // ascending
  std::span<const std::uint16_t> rows;

  // Returns no rows if the font lacks the character.
  [[nodiscard]] GlyphRows glyph(char32_t code) const;
};

// Converted from Debian's font packages at build time; see displays/CMakeLists.txt.
extern const Font small_font;    // 6x10
extern const Font kana_font;     // 6x13, half-width katakana only
extern const Font heading_font;  // 8x14, bold
extern const Font medium_font;   // 12x24, bold
extern const Font large_font;    // 16x32, bold

}  // namespace sterild::text
