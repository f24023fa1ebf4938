#include <algorithm>

#include "daemon/panel/screens/layouts.hpp"

namespace sterild::screens {
namespace {

// The bar grows by one column of dots at a time. At most one cell is partly filled, so the bar needs one CGRAM slot
// beside the full block.
std::u32string bar(double progress, int width) {
  constexpr int steps = text::cell_size.width;
  const int filled = static_cast<int>(progress * width * steps);
  std::u32string cells;
  for (int cell = 0; cell < width; ++cell) {
    cells += text::bar_cells[static_cast<std::size_t>(std::clamp(filled - cell * steps, 0, steps))];
  }
  return cells;
}

std::u32string part(const Message& message, Part which, int width) {
  if (which == Part::progress) return message.progress ? bar(*message.progress, width) : U"";
  return (which == Part::advice ? message.advice : message.detail).within(width);
}

}  // namespace

displays::TextFrame lay_out_text(const Message& message, Size cells) {
  const int width = cells.width;
  const auto clock = message.clock();
  const int beside_clock = clock.empty() ? width : width - static_cast<int>(clock.size()) - 1;

  displays::TextFrame lines;
  if (message.heading.fits(beside_clock)) {
    auto& top = lines.emplace_back(message.heading.within(beside_clock));
    top.resize(static_cast<std::size_t>(width) - clock.size(), U' ');
    top += clock;
  } else {
    lines = {message.heading.within(width), clock};
  }

  if (cells.height == 1) {
    lines = {message.in_one_line.empty() ? lines.front() : message.in_one_line.within(width)};
  } else if (cells.height == 4) {
    if (lines.size() == 1) lines.push_back(part(message, Part::detail, width));
    lines.push_back(part(message, Part::progress, width));
    lines.push_back(part(message, Part::advice, width));
  } else if (lines.size() == 1) {
    const bool too_long = message.foremost == Part::advice && !message.advice.fits(width);
    lines.push_back(part(message, too_long ? Part::progress : message.foremost, width));
  }
  return lines;
}

}  // namespace sterild::screens
