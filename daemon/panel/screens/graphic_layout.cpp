#include "daemon/panel/screens/icons.hpp"
#include "daemon/panel/screens/layouts.hpp"
#include "displays/bus/pages.hpp"
#include "displays/text/canvas.hpp"

namespace sterild::screens {
namespace {

using text::small_font;

constexpr int screen_width = displays::graphic_size.width;

constexpr int banner_height = 14;
constexpr int clock_top = 16;
constexpr int bar_top = 38;
constexpr int detail_top = 44;
constexpr int advice_top = 54;

void draw_heading(Bitmap& canvas, const Message& message) {
  const auto heading = message.heading.within(heading_columns);
  text::write_centred(canvas, 0, text::heading_font, heading);

  const bool alarming = message.tone != Tone::calm && message.tone != Tone::done;
  const bool has_room =
      static_cast<int>(heading.size()) * text::heading_font.cell.width + 2 * icons::width <= screen_width;
  if (message.tone != Tone::calm && has_room) {
    for (const int x : {0, screen_width - icons::width})
      text::stamp(canvas, {x, 1}, icons::width, alarming ? icons::warning : icons::tick);
  }
  if (alarming) {
    text::invert(canvas, {{0, 0}, {screen_width, banner_height}});
  } else {
    text::fill(canvas, {{0, banner_height - 1}, {screen_width, 1}});
  }
}

void draw_icons(Bitmap& canvas, const Message& message) {
  text::stamp(canvas, {0, clock_top}, icons::width, message.lamp ? icons::lamp_on : icons::lamp_off);
  if (message.door == cycle::Door::none) return;
  text::stamp(canvas, {screen_width - icons::width, clock_top}, icons::width,
              message.door == cycle::Door::open ? icons::door_open : icons::door_closed);
}

// Between the icons: the countdown, or else a warning sign.
void draw_centrepiece(Bitmap& canvas, const Message& message) {
  if (const auto clock = message.clock(); !clock.empty()) {
    // Each font has empty rows above its digits.
    const bool large = clock.size() <= 5;
    text::write_centred(canvas, clock_top - (large ? 6 : 2), large ? text::large_font : text::medium_font, clock);
  } else if (message.tone != Tone::calm) {
    text::stamp(canvas, {(screen_width - icons::large_width) / 2, clock_top}, icons::large_width, icons::large_warning);
  }
}

int bar_length(double progress) { return static_cast<int>(progress * (screen_width - 2)); }

void draw_bar(Bitmap& canvas, double progress, int top, int height) {
  text::outline(canvas, {{0, top}, {screen_width, height}});
  text::fill(canvas, {{1, top}, {bar_length(progress), height}});
}

void draw_tall_body(Bitmap& canvas, const Message& message) {
  draw_icons(canvas, message);
  draw_centrepiece(canvas, message);
  if (message.progress) draw_bar(canvas, *message.progress, bar_top, 5);
  text::write_centred(canvas, detail_top, small_font, message.detail.within(small_columns));
  text::write_centred(canvas, advice_top, small_font, message.advice.within(small_columns));
}

// There is room for one line: the time at the left, and the words that matter most beside it.
void draw_low_body(Bitmap& canvas, const Message& message) {
  constexpr int words_top = banner_height + 3;
  const auto clock = message.clock();
  const int clock_width = clock.empty() ? 0 : static_cast<int>(clock.size()) * text::heading_font.cell.width + 4;
  const int columns = (screen_width - clock_width) / small_font.cell.width;
  const bool advises = message.foremost == Part::advice && message.advice.fits(columns);
  const auto words = (advises ? message.advice : message.detail).within(columns);
  const int spare = screen_width - static_cast<int>(words.size()) * small_font.cell.width;
  text::write(canvas, {0, banner_height}, text::heading_font, clock);
  text::write(canvas, {clock.empty() ? spare / 2 : spare, words_top}, small_font, words);
  if (message.progress) draw_bar(canvas, *message.progress, canvas.size().height - 4, 4);
}

}  // namespace

Bitmap lay_out_graphic(const Message& message, Size size) {
  Bitmap canvas{size};
  draw_heading(canvas, message);
  size == displays::graphic_size ? draw_tall_body(canvas, message) : draw_low_body(canvas, message);
  if (message.tone == Tone::fault) text::invert(canvas, {{0, banner_height}, size});
  return canvas;
}

bool look_alike(Message first, const Message& second) {
  if (first.progress && second.progress && bar_length(*first.progress) == bar_length(*second.progress))
    first.progress = second.progress;
  return first == second;
}

}  // namespace sterild::screens
