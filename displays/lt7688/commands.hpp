#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "displays/text/bitmap.hpp"

// The FSD043's command table. The module draws only items stored in its flash, so most commands just name one.
namespace sterild::lt7688 {

// The bytes on the wire.
using Bytes = std::string;

// Any code of the table is a value. Those that the driver itself needs have names.
enum class Op : std::uint8_t {
  picture = 0x80,
  buffer = 0x8E,
  digits = 0x90,
  slider = 0x94,
  run_stored = 0x9A,
  icon = 0x9B,
  arm_button = 0xA0,
  disarm_button = 0xA1,
  arm_area = 0xA2,
  disarm_area = 0xA3,
  bar = 0xB0,
  brightness = 0xBA,
  power = 0xBC,
  ping = 0xBE,
  version = 0xBF,
  text = 0xC0,
};

struct Placement {
  Point at;
  bool transparent = false;
  std::uint16_t picture = 0;

  bool operator==(const Placement&) const = default;
};

// An arc's angles are degrees clockwise from the top. An arc never erases an earlier one.
struct Arc {
  std::uint16_t start = 0;
  std::uint16_t sweep = 0;

  bool operator==(const Arc&) const = default;
};

// ASCII digits, with one point at most.
struct Digits {
  std::string ascii;

  bool operator==(const Digits&) const = default;
};

// ASCII and GB2312, as to_gb2312() makes it. A carriage return breaks the line.
struct Text {
  static constexpr std::size_t longest = 63;

  Bytes bytes;

  bool operator==(const Text&) const = default;
};

// A bar's pixels, or a needle's degrees.
using Amount = std::uint16_t;

// What follows the item number. The order is that of Shape.
using Parameters = std::variant<std::monostate, Placement, Point, Amount, Arc, Digits, Text>;

enum class Shape : std::uint8_t { item, placement, point, amount, arc, digits, text, bare };

struct Command {
  Op op = Op::ping;
  std::uint8_t item = 0;  // or the value, for a command that takes just one byte
  Parameters parameters;

  bool operator==(const Command&) const = default;
};

struct CommandKind {
  std::uint8_t code;
  std::string_view name;
  Shape shape = Shape::item;
  std::uint8_t highest_item = 0xFF;
};

[[nodiscard]] std::span<const CommandKind> command_table();

// Null for a code that is not in the table.
[[nodiscard]] const CommandKind* kind_of(Op op);

// Finds a command by its name, or by its code as `C0` or `C0h`, in any letter case.
[[nodiscard]] const CommandKind* find_command(std::string_view word);

// `C0h #03`, as the vendor's tool writes it.
[[nodiscard]] std::string item_name(Op op, std::uint8_t item);

}  // namespace sterild::lt7688
