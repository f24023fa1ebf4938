#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "displays/hd44780/config.hpp"
#include "displays/text/cell_font.hpp"

namespace sterild::hd44780 {

constexpr std::uint8_t cgram_slots = 8;

// What the chip's memories hold, or are to hold.
struct Memory {
  std::vector<std::uint8_t> cells;     // row after row; a code below cgram_slots is that slot's glyph
  std::vector<text::CellDots> glyphs;  // the slots that have been used, from the first
};

// A private-use character that stands for a raw ROM code, for showing the ROM itself.
constexpr char32_t raw_code(std::uint8_t code) { return U'\U000F0000' + code; }

// Turns characters into codes. One that the ROM lacks gets a CGRAM slot; when all eight are needed, it becomes the
// nearest plain letter. Glyphs that `shown` holds keep their slots for as long as they are wanted.
[[nodiscard]] Memory encode(Rom rom, const std::u32string& characters, const Memory& shown);

}  // namespace sterild::hd44780
