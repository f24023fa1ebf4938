#include "displays/text/cell_font.hpp"

#include <algorithm>
#include <map>

#include "displays/text/font.hpp"

namespace sterild::text {
namespace {

constexpr unsigned full_row = 0x1F;

// Cuts eight rows out of a taller glyph. `top` is the row that puts its baseline where the ROM's is. A high accent
// gives up the gap under it, or else moves the cut, as a descender does. Of a glyph that is too tall, the foot is lost.
CellDots cut(GlyphRows glyph, std::ptrdiff_t top) {
  std::vector<std::uint16_t> rows{glyph.begin(), glyph.end()};
  if (const auto gap = std::ranges::find(rows, 0); gap > rows.begin() && gap < rows.begin() + 3)
    std::rotate(rows.begin(), gap, gap + 1);

  const auto inked = [](std::uint16_t row) { return row != 0; };
  const auto first = std::ranges::find_if(rows, inked) - rows.begin();
  const auto end = rows.rend() - std::find_if(rows.rbegin(), rows.rend(), inked);
  top = std::min(first, std::max(top, end - cell_size.height));

  CellDots dots{};
  std::transform(rows.begin() + top, rows.begin() + top + cell_size.height, dots.begin(),
                 [](std::uint16_t row) { return static_cast<std::uint8_t>(row >> (16 - cell_size.width)); });
  return dots;
}

// Where two letters look alike the first found wins, and Cyrillic is likelier here than Greek.
std::map<CellDots, char32_t> index_by_dots() {
  std::map<CellDots, char32_t> index;
  const auto add = [&](char32_t character) {
    if (const auto dots = cell_dots(character)) index.emplace(*dots, character);
  };
  std::ranges::for_each(bar_cells, add);
  for (const auto code : small_font.codes) {
    if (code <= U'ÿ' || (code >= U'Ѐ' && code <= U'џ')) add(code);
  }
  std::ranges::for_each(small_font.codes, add);
  return index;
}

}  // namespace

std::optional<CellDots> cell_dots(char32_t character) {
  if (const auto filled = bar_cells.find(character); filled != std::u32string_view::npos) {
    CellDots dots{};
    dots.fill(static_cast<std::uint8_t>(full_row & ~(full_row >> filled)));
    return dots;
  }
  // The font draws a dot as a cross, and a module's ROM as a square.
  if (character == U':') return CellDots{0x00, 0x0C, 0x0C, 0x00, 0x0C, 0x0C, 0x00, 0x00};
  if (character == U'.') return CellDots{0x00, 0x00, 0x00, 0x00, 0x00, 0x0C, 0x0C, 0x00};
  if (const auto rows = small_font.glyph(character); !rows.empty()) return cut(rows, 1);
  if (const auto rows = kana_font.glyph(character); !rows.empty()) return cut(rows, 3);
  return std::nullopt;
}

Cell Cell::of(char32_t character) {
  constexpr CellDots chequered{0x15, 0x0A, 0x15, 0x0A, 0x15, 0x0A, 0x15, 0x00};
  return {cell_dots(character).value_or(chequered), character};
}

Cell Cell::drawn(const CellDots& dots) {
  static const auto index = index_by_dots();
  const auto found = index.find(dots);
  return {dots, found == index.end() ? unknown_character : found->second};
}

}  // namespace sterild::text
