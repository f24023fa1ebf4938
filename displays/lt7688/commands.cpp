#include "displays/lt7688/commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

namespace sterild::lt7688 {
namespace {

constexpr auto table = std::to_array<CommandKind>({
    {0x80, "picture"},
    {0x81, "slideshow"},
    {0x82, "transparent-picture"},
    {0x84, "slideshow-stop"},
    {0x86, "cursor", Shape::item, 2},
    {0x87, "cursor-at", Shape::point},
    {0x88, "gif"},
    {0x89, "gif-stop"},
    {0x8A, "picture-2"},
    {0x8B, "calibrate-touch", Shape::bare},
    {0x8E, "buffer", Shape::item, 1},
    {0x8F, "picture-at", Shape::placement},
    {0x90, "digits", Shape::digits},
    {0x91, "digits-2", Shape::digits},
    {0x94, "slider"},
    {0x95, "slider-remove"},
    {0x98, "qr-code", Shape::text},
    {0x9A, "run-stored"},
    {0x9C, "icon-pages", Shape::item, 0},
    {0xA0, "button"},
    {0xA1, "button-remove"},
    {0xA2, "area"},
    {0xA3, "area-remove"},
    {0xB0, "bar", Shape::amount},
    {0xB1, "needle", Shape::amount},
    {0xB4, "swipe-pictures"},
    {0xB8, "sound"},  // bit 7 repeats the sound
    {0xB9, "sound-stop", Shape::bare},
    {0xBA, "brightness", Shape::item, 15},
    {0xBC, "power", Shape::item, 1},
    {0xBD, "reset", Shape::bare},
    {0xBE, "ping", Shape::bare},
    {0xBF, "version", Shape::bare},
    {0xC0, "text", Shape::text},
    {0xC1, "text-2", Shape::text},
    {0xC2, "text-3", Shape::text},
    {0xC3, "text-4", Shape::text},
    {0xD0, "large-text", Shape::text},
    {0xD1, "large-text-2", Shape::text},
    {0xD2, "large-text-3", Shape::text},
    {0xD3, "large-text-4", Shape::text},
    {0xD8, "pop-up"},
    {0xD9, "scroll"},
    {0xDB, "scroll-stop"},
    {0xDC, "arc", Shape::arc},
    {0xDF, "dot", Shape::point},
    {0xE0, "line"},
    {0xE1, "circle"},
    {0xE2, "filled-circle"},
    {0xE3, "framed-circle"},
    {0xE4, "ellipse"},
    {0xE5, "filled-ellipse"},
    {0xE6, "framed-ellipse"},
    {0xE7, "rectangle"},
    {0xE8, "filled-rectangle"},
    {0xE9, "framed-rectangle"},
    {0xEA, "rounded-rectangle"},
    {0xEB, "filled-rounded-rectangle"},
    {0xEC, "framed-rounded-rectangle"},
    {0xED, "triangle"},
    {0xEE, "filled-triangle"},
    {0xEF, "framed-triangle"},
    {0xF0, "quadrilateral"},
    {0xF1, "filled-quadrilateral"},
    {0xF2, "pentagon"},
    {0xF3, "filled-pentagon"},
    {0xF4, "cylinder"},
    {0xF5, "cuboid"},
    {0xF6, "table"},
});

template <typename Matches>
const CommandKind* first_that(Matches matches) {
  const auto* found = std::ranges::find_if(table, matches);
  return found == table.end() ? nullptr : found;
}

}  // namespace

std::span<const CommandKind> command_table() { return table; }

const CommandKind* kind_of(Op op) {
  return first_that([&](const CommandKind& kind) { return Op{kind.code} == op; });
}

const CommandKind* find_command(std::string_view word) {
  const auto is = [&](std::string_view name) {
    return std::ranges::equal(
        word, name, [](unsigned char one, unsigned char other) { return std::tolower(one) == std::tolower(other); });
  };
  return first_that([&](const CommandKind& kind) {
    const auto code = fmt::format("{:02x}", kind.code);
    return is(kind.name) || is(code) || is(code + "h");
  });
}

std::string item_name(Op op, std::uint8_t item) {
  return fmt::format("{:02X}h #{:02}", static_cast<unsigned>(op), item);
}

}  // namespace sterild::lt7688
