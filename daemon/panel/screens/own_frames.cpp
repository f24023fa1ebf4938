#include "daemon/panel/screens/own_frames.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/protocol/refused.hpp"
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

Size room_for(const text::Font& font) {
  return {graphic_size.width / font.cell.width, graphic_size.height / font.cell.height};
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
    for (int column = 1; column < cells.width - 1; ++column)
      line += static_cast<char32_t>((row % 2 == 0 ? 'A' : 'a') + column - 1);
    line += row == 0 ? U'█' : U'<';
  }
  return lines;
}

TextFrame rom_page(int first, int count) {
  TextFrame lines{*text::decode(fmt::format("{:02X}-{:02X}", first, first + count - 1)), U""};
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

displays::Frame text_frame(const TextFrame& lines, std::optional<Size> cells) {
  const auto& font = overflow(lines, room_for(text::heading_font)) ? text::small_font : text::heading_font;
  if (const auto why = overflow(lines, cells.value_or(room_for(font)))) throw Refused{refusals::does_not_fit, *why};
  if (cells) return lines;

  Bitmap canvas{graphic_size};
  const int pitch = graphic_size.height / room_for(font).height;
  for (int row = 0; const auto& line : lines) text::write(canvas, {0, pitch * row++}, font, line);
  return canvas;
}

std::vector<displays::Frame> test_frames(std::optional<Size> cells) {
  if (!cells) return {graphic_pattern()};
  std::vector<displays::Frame> frames{character_pattern(*cells)};
  const int count = cells->width >= 16 ? 16 : 8;
  for (int first = 0x20; first < 0x100; first += count) frames.emplace_back(rom_page(first, count));
  return frames;
}

}  // namespace sterild::screens
