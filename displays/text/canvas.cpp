#include "displays/text/canvas.hpp"

#include "displays/text/unicode.hpp"

namespace sterild::text {
namespace {

GlyphRows nearest_glyph(const Font& font, char32_t character) {
  while (font.glyph(character).empty() && character != U'?') character = plainer(character);
  return font.glyph(character);
}

}  // namespace

void fill(Bitmap& canvas, Box box, bool on) {
  for_each_dot(box, [&](Point dot, Point /*within*/) { canvas.set(dot, on); });
}

void outline(Bitmap& canvas, Box box) {
  for_each_dot(box, [&](Point dot, Point within) {
    if (within.x == 0 || within.y == 0 || within.x == box.size.width - 1 || within.y == box.size.height - 1)
      canvas.set(dot);
  });
}

void invert(Bitmap& canvas, Box box) {
  for_each_dot(box, [&](Point dot, Point /*within*/) { canvas.set(dot, !canvas.at(dot)); });
}

void write(Bitmap& canvas, Point corner, const Font& font, std::u32string_view line) {
  for (const auto character : line) {
    if (const auto rows = nearest_glyph(font, character); !rows.empty()) {
      for_each_dot({corner, font.cell}, [&](Point dot, Point within) {
        if ((rows[static_cast<std::size_t>(within.y)] & (0x8000U >> within.x)) != 0) canvas.set(dot);
      });
    }
    corner.x += font.cell.width;
  }
}

void write_centred(Bitmap& canvas, int top, const Font& font, std::u32string_view line) {
  write(canvas, {(canvas.size().width - static_cast<int>(line.size()) * font.cell.width + 1) / 2, top}, font, line);
}

void stamp(Bitmap& canvas, Point corner, int width, std::string_view rows) {
  for (int i = 0; i < std::ssize(rows); ++i) {
    if (rows[static_cast<std::size_t>(i)] == '#') canvas.set({corner.x + i % width, corner.y + i / width});
  }
}

}  // namespace sterild::text
