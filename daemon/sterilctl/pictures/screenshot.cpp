#include "daemon/sterilctl/pictures/screenshot.hpp"

#include <algorithm>

#include "daemon/sterilctl/describe.hpp"
#include "displays/text/cell_font.hpp"
#include "displays/text/unicode.hpp"

namespace sterild::cli {
namespace {

constexpr auto case_colour = Colour::of(0x23262B);
constexpr auto bezel_colour = Colour::of(0x0C0D0F);
constexpr auto lettering = Colour::of(0xB9C0CA);
constexpr auto unlit = Colour::of(0x434850);

constexpr int gap = 20;
constexpr int caption_height = 22;
constexpr int widest_row = 1200;

struct Look {
  Colour backlight;
  Colour off;
  Colour on;
  Colour edge;  // of a dot that is on
};

// The colours are from the modules' datasheets. Two modules are negative: a dot that is on lets the light through.
Look look_of(const protocol::PanelDisplay& display) {
  const auto& model = display.model;
  if (display.brightness) {  // an OLED, which is still well lit at its lowest setting
    const auto grey =
        static_cast<std::uint32_t>(0x70 + std::clamp<std::int64_t>(*display.brightness, 0, 0x8F)) * 0x010101U;
    return {Colour::of(0x000000), Colour::of(0x050608), Colour::of(grey), Colour::of((grey >> 1U) & 0x7F7F7FU)};
  }
  if (model == "adm1602k")
    return {Colour::of(0x10131C), Colour::of(0x1D2230), Colour::of(0xF2F6FF), Colour::of(0x7C8496)};
  if (model == "tg12864r")
    return {Colour::of(0x1430C4), Colour::of(0x1B3AD6), Colour::of(0xE6EEFF), Colour::of(0xA4B6F2)};
  return {Colour::of(0xA3C41E), Colour::of(0x97B71B), Colour::of(0x1B2A0C), Colour::of(0x3F5410)};
}

std::u32string caption(const std::string& utf8) { return text::decode(utf8).value_or(U""); }

Picture draw_glass(const protocol::PanelDisplay& display) {
  constexpr int margin = 12;
  const auto dots = display.rows.value_or(Bitmap{{64, 8}});  // a kind that only a newer daemon knows stays blank
  const bool has_cells = display.kind == protocol::DisplayKind::character;
  const int pitch = has_cells ? 5 : 4;
  const auto place = [&](Point dot) {
    const auto gaps =
        has_cells ? Point{dot.x / text::cell_size.width * 7, dot.y / text::cell_size.height * 7} : Point{};
    return Point{margin + dot.x * pitch + gaps.x, margin + dot.y * pitch + gaps.y};
  };

  const auto look = look_of(display);
  const auto last = place({dots.size().width - 1, dots.size().height - 1});
  Picture glass{{last.x + pitch + margin, last.y + pitch + margin}, look.backlight};
  text::for_each_dot({{0, 0}, dots.size()}, [&](Point dot, Point /*within*/) {
    if (dots.at(dot)) glass.fill({place(dot), {pitch, pitch}}, look.edge);
    glass.fill({place(dot), {pitch - 1, pitch - 1}}, dots.at(dot) ? look.on : look.off);
  });
  return glass;
}

Picture draw_module(const protocol::PanelDisplay& display) {
  constexpr int bezel = 12;
  const auto glass = display.picture ? *display.picture : draw_glass(display);
  const Size outer{glass.size().width + 2 * bezel, glass.size().height + 2 * bezel};
  Picture module{{outer.width, outer.height + caption_height}, case_colour};
  module.fill({{0, 0}, outer}, bezel_colour, 8);
  module.paste({bezel, bezel}, glass);
  module.write({4, outer.height + 6}, text::heading_font,
               caption(printable(display.name) + " (" + printable(display.model) + ")"), lettering);
  return module;
}

Picture draw_indicators(const protocol::Panel& panel) {
  std::vector<std::pair<std::u32string, std::optional<Colour>>> lights;
  const auto add = [&](const std::string& words, std::optional<Colour> colour) {
    lights.emplace_back(caption(words), colour);
  };
  const auto& status = panel.status;
  add(panel.lamp ? "UV-C ON" : "lamp off", panel.lamp ? Colour::of(0xB56BFF) : unlit);
  if (status.door != cycle::Door::none)
    add("door " + printable(status.door), Colour::of(status.door != cycle::Door::closed ? 0xFFB020 : 0x38C172));
  if (panel.buzzer) add("buzzer", *panel.buzzer ? Colour::of(0xFF5A4D) : unlit);
  for (const auto& guard : status.guards)
    add(printable(guard.name) + ": " + guard_words(guard), Colour::of(guard.safe ? 0x38C172 : 0xFFB020));
  for (const auto& output : panel.outputs) add(printable(output.name), output.on ? Colour::of(0x4DA3FF) : unlit);
  if (status.simulated) add("[simulated]", std::nullopt);

  // Each light takes whole columns of a grid.
  constexpr int column = 140;
  constexpr int columns = 4;
  constexpr int row_height = 26;
  std::vector<Point> places;
  Point next;
  for (const auto& [words, colour] : lights) {
    const int width =
        (static_cast<int>(words.size()) * text::heading_font.cell.width + 34 + column - 1) / column * column;
    if (next.x > 0 && next.x + width > columns * column) next = {0, next.y + row_height};
    places.push_back(next);
    next.x += width;
  }
  Picture strip{{columns * column, next.y + 18}, case_colour};
  for (std::size_t index = 0; index < lights.size(); ++index) {
    const auto& [words, colour] = lights[index];
    const auto [x, y] = places[index];
    if (colour) strip.fill({{x, y}, {18, 18}}, *colour, 9);
    strip.write({colour ? x + 26 : x, y + 2}, text::heading_font, words, lettering);
  }
  return strip;
}

}  // namespace

Picture draw_cabinet(const protocol::Panel& panel) {
  std::vector<std::pair<Point, Picture>> parts{{{gap, gap}, draw_indicators(panel)}};
  Size whole{parts[0].second.size().width + 2 * gap, parts[0].second.size().height + 2 * gap};
  Point next{gap, whole.height};
  for (const auto& display : panel.displays) {
    auto module = draw_module(display);
    const auto size = module.size();
    if (next.x > gap && next.x + size.width > widest_row) next = {gap, whole.height};
    whole = {std::max(whole.width, next.x + size.width + gap), std::max(whole.height, next.y + size.height + gap)};
    parts.emplace_back(next, std::move(module));
    next.x += size.width + gap;
  }

  Picture cabinet{whole, case_colour};
  for (const auto& [corner, part] : parts) cabinet.paste(corner, part);
  return cabinet;
}

}  // namespace sterild::cli
