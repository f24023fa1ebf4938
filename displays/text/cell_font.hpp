#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "displays/text/bitmap.hpp"

// The 5x8 dots of a character display's cell.
namespace sterild::text {

constexpr Size cell_size{5, 8};

// Rows from the top, each with its leftmost dot in bit 4.
using CellDots = std::array<std::uint8_t, cell_size.height>;

// A progress bar's cell with none to five of its columns filled.
constexpr std::u32string_view bar_cells = U" ▎▍▋▊█";

// Nullopt for a character that the fonts lack.
[[nodiscard]] std::optional<CellDots> cell_dots(char32_t character);

constexpr char32_t unknown_character = U'\uFFFD';

// A cell as it looks, and as it reads.
struct Cell {
  CellDots dots{};
  char32_t character = U' ';

  [[nodiscard]] static Cell of(char32_t character);
  [[nodiscard]] static Cell drawn(const CellDots& dots);
};

}  // namespace sterild::text
