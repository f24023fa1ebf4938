#include "daemon/sterilctl/panel/view.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/protocol/buttons.hpp"
#include "daemon/sterilctl/describe.hpp"
#include "daemon/values/quoting.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::cli {
namespace {

// A block's lines all have the same width.
using Block = std::vector<std::u32string>;

std::u32string cells_of(const std::string& utf8) { return text::decode(utf8).value_or(U""); }

Block braille(const Bitmap& dots) {
  constexpr auto bits = std::to_array<Point>({{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}});
  Block lines;
  for (int y = 0; y < dots.size().height; y += 4) {
    auto& line = lines.emplace_back();
    for (int x = 0; x < dots.size().width; x += 2) {
      char32_t pattern = 0;
      for (unsigned bit = 0; bit < bits.size(); ++bit)
        pattern |= dots.at({x + bits[bit].x, y + bits[bit].y}) ? 1U << bit : 0U;
      line += pattern == 0 ? U' ' : U'\u2800' + pattern;
    }
  }
  return lines;
}

// A button that can be used is in brackets, after the key that touches it.
Block fields_and_buttons(const protocol::TouchFields& fields) {
  constexpr std::size_t width = 64;
  const auto field = [&](const std::string& name) {
    const auto* found = fields.find(name);
    return found != nullptr ? printable(found->text) : "";
  };
  std::string buttons;
  for (int key = 1; const auto name : protocol::touch_button_names) {
    const auto* label = fields.find(fmt::format("{}.label", name));
    const bool enabled = field(fmt::format("{}.face", name)) != "disabled";
    buttons += fmt::format("{}{}{}{} ", key++, enabled ? '[' : ' ', printable(label != nullptr ? label->text : name),
                           enabled ? ']' : ' ');
  }
  const auto* progress = fields.find("progress");
  const double share = progress != nullptr ? std::clamp(progress->share.value_or(0), 0.0, 1.0) : 0;
  auto bar = std::u32string(static_cast<std::size_t>(share * width), U'█');
  bar.resize(width, U'░');

  Block lines{cells_of(field("heading")),
              cells_of(fmt::format("lamp {}    {}    door {}", field("lamp"), field("clock"), field("door"))),
              bar,
              cells_of(field("detail")),
              cells_of(field("advice")),
              cells_of(buttons)};
  for (auto& line : lines) {
    line.insert(0, (width - std::min(width, line.size())) / 2, U' ');
    line.resize(width, U' ');
  }
  return lines;
}

Block content_of(const protocol::PanelDisplay& display) {
  if (display.fields) return fields_and_buttons(*display.fields);
  Block lines;
  for (const auto& line : display.lines.value_or(std::vector<std::string>{}))
    lines.push_back(cells_of(printable(line)));
  if (lines.empty() && display.rows) return braille(*display.rows);
  return lines.empty() ? Block{U"a newer sterilctl can show this"} : lines;
}

Block framed(const protocol::PanelDisplay& display) {
  auto lines = content_of(display);
  const auto width = lines.front().size();
  auto title = (U" " + cells_of(printable(display.name)) + U" ").substr(0, width);
  title.resize(width, U'─');
  for (auto& line : lines) line.insert(0, U"│").append(U"│");
  lines.insert(lines.begin(), U"┌" + title + U"┐");
  lines.push_back(U"└" + std::u32string(width, U'─') + U"┘");
  return lines;
}

// Displays side by side, as many as fit in the width. Character displays come first, and unknown kinds last.
std::vector<Block> shelves(const protocol::Panel& panel, int width) {
  std::vector<Block> blocks;
  const auto kinds = words_of<protocol::DisplayKind>();
  for (std::ptrdiff_t place = 0; place <= std::ssize(kinds); ++place) {
    for (const auto& display : panel.displays) {
      if (std::ranges::find(kinds, display.kind.text()) - kinds.begin() == place) blocks.push_back(framed(display));
    }
  }
  std::vector<Block> result;
  for (const auto& block : blocks) {
    const bool fits_beside = !result.empty() && result.back().size() == block.size() &&
                             std::ssize(result.back().front()) + 1 + std::ssize(block.front()) <= width;
    if (!fits_beside) {
      result.push_back(block);
      continue;
    }
    for (std::size_t row = 0; row < block.size(); ++row) result.back()[row] += U" " + block[row];
  }
  return result;
}

// Splits the blocks into pages. The first row of blocks is repeated on every page that has room for it.
std::vector<Block> pages_of(const std::vector<Block>& all, int height) {
  std::vector<Block> pages(1);
  for (const auto& shelf : all) {
    const auto fits_under = [&](const Block& above) { return std::ssize(above) + std::ssize(shelf) <= height; };
    if (!pages.back().empty() && !fits_under(pages.back()))
      pages.push_back(fits_under(all.front()) ? all.front() : Block{});
    pages.back().insert(pages.back().end(), shelf.begin(), shelf.end());
  }
  return pages;
}

std::string highlighted(bool lit, std::string_view colour, const std::string& words) {
  return lit ? fmt::format("\x1b[{}m{}\x1b[0m", colour, words) : words;
}

// The guards, each after the key that moves it in simulation, and the outputs, in rows of `width` at most.
std::vector<std::string> guards_and_outputs(const protocol::Panel& panel, int width, bool is_live) {
  std::vector<std::string> rows;
  int left = 0;
  const auto add = [&](const std::string& words, bool stands_out, std::string_view colour) {
    const auto columns = static_cast<int>(cells_of(words).size()) + 3;
    if (columns > left) rows.emplace_back(), left = width + 1;
    left -= columns;
    rows.back() += (rows.back().empty() ? "" : " ") + highlighted(is_live && stands_out, colour, ' ' + words + ' ');
  };
  for (char key = first_guard_key; const auto& guard : panel.status.guards) {
    const auto prefix = is_live && panel.status.simulated ? fmt::format("[{}] ", key++) : "";
    add(fmt::format("{}{}: {}", prefix, printable(guard.name), guard_words(guard)), !guard.safe, "30;43");
  }
  for (const auto& [name, on] : panel.outputs) add(fmt::format("{} {}", on ? "●" : "○", printable(name)), on, "7");
  return rows;
}

std::string indicators(const protocol::Panel& panel, bool coloured) {
  const auto marked = [&](bool lit, std::string_view colour, const std::string& words) {
    return highlighted(coloured && lit, colour, words);
  };
  const auto& status = panel.status;
  const bool buzzer = panel.buzzer == true;
  return fmt::format(
      "{}  {}  {}  {}{}", marked(status.fault.has_value(), "1;97;41", fmt::format(" {:8} ", printable(status.state))),
      marked(panel.lamp, "1;97;45", panel.lamp ? " ● UV-C ON  " : " ○ lamp off "),
      marked(status.door == cycle::Door::open, "30;43", fmt::format(" door {:6} ", printable(status.door))),
      panel.buzzer ? marked(buzzer, "7", buzzer ? " ♪ BEEP " : " quiet  ") : "",
      status.simulated ? "  [simulated]" : "");
}

}  // namespace

std::string framed_display(const protocol::PanelDisplay& display) {
  std::vector<std::string> lines;
  for (const auto& line : framed(display)) lines.push_back(text::encode(line));
  return joined_lines(lines);
}

std::string still_panel(const protocol::Panel& panel) {
  auto lines = guards_and_outputs(panel, 80, false);
  lines.insert(lines.begin(), indicators(panel, false));
  for (const auto& shelf : shelves(panel, 80)) {
    for (const auto& line : shelf) lines.push_back(text::encode(line));
  }
  return joined_lines(lines);
}

std::vector<std::string> live_panel(const protocol::Panel& panel, Size screen, std::size_t page,
                                    const std::string& note) {
  auto lines = guards_and_outputs(panel, screen.width, true);
  const auto pages = pages_of(shelves(panel, screen.width), screen.height - 2 - static_cast<int>(lines.size()));
  page %= pages.size();

  lines.insert(lines.begin(), indicators(panel, true) +
                                  (pages.size() > 1 ? fmt::format("  Tab: page {}/{}", page + 1, pages.size()) : ""));
  for (const auto& line : pages[page]) lines.push_back(text::encode(line));
  lines.resize(static_cast<std::size_t>(std::max(screen.height - 1, 0)));

  const auto* simulator_keys = panel.status.simulated ? "d door  n noise  " : "";
  lines.push_back(note.empty()
                      ? fmt::format("s START  h hold START  p PROGRAM  x stop  a ack  {}q quit", simulator_keys)
                      : fmt::format("\x1b[7m {} \x1b[0m", text::escaped(note)));
  return lines;
}

}  // namespace sterild::cli
