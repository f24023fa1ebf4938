#include "daemon/panel/screens/own_frames.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "displays/bus/pages.hpp"
#include "displays/hd44780/encoder.hpp"
#include "displays/text/canvas.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::screens {
namespace {

using displays::graphic_size;
using displays::TextFrame;

std::optional<std::string> overflow(const TextFrame& lines, Size room) {
  if (std::ssize(lines) > room.height)
    return fmt::format("there are {} lines, and the display has {}", lines.size(), room.height);
  const auto wide = std::ranges::find_if(lines, [&](const auto& line) { return std::ssize(line) > room.width; });
  if (wide == lines.end()) return std::nullopt;
  return fmt::format("line {} has {} characters, and the display has room for {}", wide - lines.begin() + 1,
                     wide->size(), room.width);
}

Size room_for(const text::Font& font, Size dots) {
  return {dots.width / font.cell.width, dots.height / font.cell.height};
}

// Each chip's picture begins two columns away from where the other's does, so the wrong one loses a side of the frame.
Bitmap oled_pattern(const oled::Config& config, Size size) {
  const bool is_sh1106 = config.chip == oled::Chip::sh1106;
  TextFrame lines{U"Is the frame whole?", is_sh1106 ? U"With no right side," : U"With no left side,",
                  is_sh1106 ? U"it is an ssd1306." : U"it is an sh1106."};
  if (size != graphic_size) lines = {U"top left", U"The frame should", U"have four sides."};
  Bitmap canvas{size};
  text::outline(canvas, {{0, 0}, size});
  for (int row = 0; row < 9; ++row) text::fill(canvas, {{0, row}, {9 - row, 1}});
  for (int top = size == graphic_size ? 14 : 1; const auto& line : lines)
    text::write(canvas, {10, std::exchange(top, top + (size == graphic_size ? 13 : 10))}, text::small_font, line);
  return canvas;
}

Bitmap graphic_pattern() {
  Bitmap canvas{graphic_size};
  text::outline(canvas, {{0, 0}, graphic_size});
  for (int row = 0; row < 12; ++row) text::fill(canvas, {{0, row}, {12 - row, 1}});
  text::write(canvas, {14, 2}, text::small_font, U"top left");
  text::write(canvas, {4, 22}, text::heading_font, U"LEFT");
  text::write(canvas, {84, 22}, text::heading_font, U"RIGHT");
  // The stair has a step for each data line, so two swapped wires put its steps out of order.
  for (int line = 0; line < 8; ++line) text::fill(canvas, {{4 + 6 * line, 48 + line}, {6, 1}});
  // One unbroken line through every page and both halves.
  for (int y = 0; y < graphic_size.height; ++y) canvas.set({80 - y / 2, y});
  for (int x = 96; x < 124; ++x) {
    for (int y = 48; y < 60; ++y) canvas.set({x, y}, (x + y) % 2 == 0);
  }
  return canvas;
}

// Each row begins with its number, and no two cells in a row are alike.
TextFrame character_pattern(Size cells) {
  TextFrame lines;
  for (int row = 0; row < cells.height; ++row) {
    auto& line = lines.emplace_back(1, static_cast<char32_t>('1' + row));
    for (int letter = 0; letter < cells.width - 2; ++letter)
      line += static_cast<char32_t>(((row + letter / 26) % 2 == 0 ? 'A' : 'a') + letter % 26);
    line += row == 0 ? U'█' : U'<';
  }
  return lines;
}

TextFrame rom_page(int first, int count, bool has_one_row) {
  TextFrame lines{*text::decode(fmt::format("{:02X}-{:02X}", first, first + count - 1))};
  has_one_row ? void(lines.back() += U' ') : void(lines.emplace_back());
  for (int code = first; code < first + count; ++code)
    lines.back() += hd44780::raw_code(static_cast<std::uint8_t>(code));
  return lines;
}

}  // namespace

std::optional<Refused> why_the_status_must_show(const Status& status) {
  if (status.fault) return Refused{refusals::faulted, "the displays are showing a fault; acknowledge it first"};
  if (status.under_way())
    return Refused{refusals::busy, "the displays are showing a cycle; wait for it, or stop it first"};
  if (status.stopping) return Refused{refusals::shutting_down, "the daemon is shutting down"};
  return std::nullopt;
}

displays::Frame text_frame(const TextFrame& lines, const displays::Lcd& lcd) {
  const auto cells = character_cells(lcd);
  const auto dots = dots_of(lcd);
  const auto& font = overflow(lines, room_for(text::heading_font, dots)) ? text::small_font : text::heading_font;
  if (const auto why = overflow(lines, cells.value_or(room_for(font, dots))))
    throw Refused{refusals::does_not_fit, *why};
  if (cells) return lines;

  Bitmap canvas{dots};
  const int pitch = dots.height / room_for(font, dots).height;
  for (int row = 0; const auto& line : lines) text::write(canvas, {0, pitch * row++}, font, line);
  return canvas;
}

std::vector<displays::Frame> test_frames(const displays::Lcd& lcd) {
  if (const auto* config = std::get_if<oled::Config>(&lcd.controller)) return {oled_pattern(*config, dots_of(lcd))};
  const auto cells = character_cells(lcd);
  if (!cells) return {graphic_pattern()};
  std::vector<displays::Frame> frames{character_pattern(*cells)};
  const int count = cells->width >= 16 && cells->height > 1 ? 16 : 8;
  for (int first = 0x20; first < 0x100; first += count) frames.emplace_back(rom_page(first, count, cells->height == 1));
  return frames;
}

}  // namespace sterild::screens
