#pragma once

#include <string_view>

#include "displays/text/bitmap.hpp"
#include "displays/text/font.hpp"

// Drawing on a bitmap. What falls outside it is left out.
namespace sterild::text {

struct Box {
  Point corner;
  Size size;

  [[nodiscard]] constexpr Point beyond() const { return {corner.x + size.width, corner.y + size.height}; }
  [[nodiscard]] constexpr bool covers(const Box& other) const {
    return corner.x <= other.corner.x && corner.y <= other.corner.y && beyond().x >= other.beyond().x &&
           beyond().y >= other.beyond().y;
  }
  [[nodiscard]] constexpr bool overlaps(const Box& other) const {
    return corner.x < other.beyond().x && corner.y < other.beyond().y && other.corner.x < beyond().x &&
           other.corner.y < beyond().y;
  }

  bool operator==(const Box&) const = default;
};

// Calls `visit` with each dot's place on the canvas and within the box.
template <typename Visit>
void for_each_dot(Box box, Visit visit) {
  for (int y = 0; y < box.size.height; ++y) {
    for (int x = 0; x < box.size.width; ++x) visit(Point{box.corner.x + x, box.corner.y + y}, Point{x, y});
  }
}

void fill(Bitmap& canvas, Box box, bool on = true);
void outline(Bitmap& canvas, Box box);
void invert(Bitmap& canvas, Box box);

// A character that the font lacks becomes the nearest plain letter.
void write(Bitmap& canvas, Point corner, const Font& font, std::u32string_view line);
void write_centred(Bitmap& canvas, int top, const Font& font, std::u32string_view line);

// A picture written as rows of `width` characters, with '#' for each dot.
void stamp(Bitmap& canvas, Point corner, int width, std::string_view rows);

}  // namespace sterild::text
