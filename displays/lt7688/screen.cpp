#include "displays/lt7688/screen.hpp"

#include <algorithm>
#include <utility>

#include "displays/lt7688/gb2312.hpp"

namespace sterild::lt7688 {
namespace {

// The module's own fonts are the vendor's. These have the same cells.
void draw_text(Picture& picture, const Screen::Mark& mark) {
  const auto& item = mark.item;
  const auto& font = item.font == 32 ? text::large_font : text::medium_font;
  const int half_cell = font.cell.width * item.scale;
  picture.fill(mark.extent(), item.background);
  auto corner = item.box.corner;
  for (const auto character : from_gb2312(mark.bytes)) {
    const int width = character < 0x80 ? half_cell : 2 * half_cell;
    picture.write({corner.x + (width - half_cell) / 2, corner.y}, font, {&character, 1}, item.colour, item.scale);
    corner.x += width;
  }
}

}  // namespace

// Text covers only its own cells, so a short text leaves the end of a longer one. A bar is not clamped.
text::Box Screen::Mark::extent() const {
  if (bytes.empty()) return {item.box.corner, {std::max(item.box.size.width, length), item.box.size.height}};
  return {item.box.corner, {static_cast<int>(bytes.size()) * item.font / 2 * item.scale, item.font * item.scale}};
}

void Screen::draw(Mark mark) {
  std::erase_if(marks_, [&](const Mark& earlier) { return mark.extent().covers(earlier.extent()); });
  marks_.push_back(std::move(mark));
}

Picture Screen::render(int brightness) const {
  Picture picture{{800, 480}, {}};
  for (const auto& mark : marks_) {
    const auto& item = mark.item;
    if (!mark.bytes.empty()) {
      draw_text(picture, mark);
    } else if (item.picture) {
      picture.paste(item.box.corner, item.picture());
    } else {
      picture.fill(item.box, item.background);
      picture.fill({item.box.corner, {mark.length, item.box.size.height}}, item.colour);
    }
  }
  for (auto& pixel : picture.pixels()) pixel = pixel.towards({}, (15 - brightness) / 20.0);
  return picture;
}

}  // namespace sterild::lt7688
