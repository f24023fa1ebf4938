#include "displays/text/font.hpp"

#include <algorithm>

namespace sterild::text {

GlyphRows Font::glyph(char32_t code) const {
  const auto found = std::ranges::lower_bound(codes, code);
  if (found == codes.end() || *found != code) return {};
  const auto height = static_cast<std::size_t>(cell.height);
  return rows.subspan(static_cast<std::size_t>(found - codes.begin()) * height, height);
}

}  // namespace sterild::text
