#include "displays/hd44780/encoder.hpp"

#include <algorithm>
#include <bitset>

#include "displays/hd44780/rom.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::hd44780 {
namespace {

using Code = std::optional<std::uint8_t>;

class Allocator {
 public:
  Allocator(Rom rom, const Memory& shown) : rom_{rom}, glyphs_{shown.glyphs} {
    for (const auto code : shown.cells) {
      if (code < cgram_slots) on_show_.set(code);
    }
  }

  // The code of a character that the ROM or a slot already has.
  Code find(char32_t character) {
    if (character >= raw_code(cgram_slots) && character <= raw_code(0xFF)) return static_cast<std::uint8_t>(character);
    if (const auto code = rom_code(rom_, character)) return code;
    const auto dots = text::cell_dots(character);
    const auto slot = dots ? std::ranges::find(glyphs_, *dots) : glyphs_.end();
    return slot == glyphs_.end() ? Code{} : claim(static_cast<std::uint8_t>(slot - glyphs_.begin()));
  }

  // Ends at '?' at the latest, which every ROM has.
  std::uint8_t place(char32_t character) {
    for (;; character = text::plainer(character)) {
      if (const auto code = find(character)) return *code;
      const auto dots = text::cell_dots(character);
      if (const auto slot = spare_slot(); dots && slot) {
        if (*slot == glyphs_.size()) glyphs_.emplace_back();
        glyphs_[*slot] = *dots;
        return claim(*slot);
      }
    }
  }

  [[nodiscard]] const std::vector<text::CellDots>& glyphs() const { return glyphs_; }

 private:
  std::uint8_t claim(std::uint8_t slot) {
    claimed_.set(slot);
    return slot;
  }

  // Prefers an empty slot, then a slot whose glyph is no longer shown, and last a slot that is on show.
  [[nodiscard]] Code spare_slot() const {
    const auto cost = [&](std::uint8_t slot) { return (slot < glyphs_.size() ? 1 : 0) + (on_show_[slot] ? 1 : 0); };
    Code best;
    for (std::uint8_t slot = 0; slot < cgram_slots; ++slot) {
      if (!claimed_[slot] && (!best || cost(slot) < cost(*best))) best = slot;
    }
    return best;
  }

  Rom rom_;
  std::vector<text::CellDots> glyphs_;
  std::bitset<cgram_slots> on_show_;
  std::bitset<cgram_slots> claimed_;
};

}  // namespace

Memory encode(Rom rom, const std::u32string& characters, const Memory& shown) {
  Allocator allocator{rom, shown};
  for (const auto character : characters) allocator.find(character);  // keeps the slots that are still wanted

  Memory memory;
  for (const auto character : characters) memory.cells.push_back(allocator.place(character));
  memory.glyphs = allocator.glyphs();
  return memory;
}

}  // namespace sterild::hd44780
