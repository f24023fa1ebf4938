#include "displays/hd44780/driver.hpp"

#include <utility>

#include "displays/hd44780/rom.hpp"

namespace sterild::hd44780 {
namespace {

// At the slowest oscillator allowed, 190 kHz. R/W is grounded, so the busy flag can't be polled.
constexpr auto command_time = 55'500ns;
constexpr auto data_time = 61'200ns;
constexpr auto home_time = 2175us;

constexpr auto power_on_time = 50ms;
constexpr auto first_sync_time = 5ms;  // also outlasts a "return home" made by a stray half byte
constexpr auto sync_time = 150us;

constexpr std::uint8_t clear_display = 0x01;
constexpr std::uint8_t return_home = 0x02;
constexpr std::uint8_t entry_increment = 0x06;
constexpr std::uint8_t display_off = 0x08;
constexpr std::uint8_t display_on = 0x0C;  // with no cursor
constexpr std::uint8_t four_bit_interface = 0x20;
constexpr std::uint8_t eight_bit_interface = 0x30;
constexpr std::uint8_t with_two_lines = 0x08;
constexpr std::uint8_t set_cgram_address(std::uint8_t slot) { return static_cast<std::uint8_t>(0x40 | (slot << 3)); }
constexpr std::uint8_t set_ddram_address(std::uint8_t address) { return 0x80 | address; }

constexpr std::uint8_t blank = ' ';

// The chip has two lines of memory. On a module with four rows, the third and fourth rows continue those two lines.
std::uint8_t address_of(std::size_t cell, const Config& config) {
  const bool is_split = config.cells.height == 1 && config.addressing == Addressing::split;
  const auto width = static_cast<std::size_t>(is_split ? (config.cells.width + 1) / 2 : config.cells.width);
  const auto row = cell / width;
  return static_cast<std::uint8_t>((row % 2) * 0x40 + (row / 2) * width + cell % width);
}

std::u32string flatten(displays::TextFrame lines, Size cells) {
  lines.resize(static_cast<std::size_t>(cells.height));
  std::u32string characters;
  for (auto& line : lines) {
    line.resize(static_cast<std::size_t>(cells.width), U' ');
    characters += line;
  }
  return characters;
}

}  // namespace

Driver::Driver(displays::Bus& bus, Config config)
    : link_{make_link(bus, config)},
      config_{std::move(config)},
      wanted_{flatten({}, config_.cells)},
      shown_{.cells = std::vector(config_.cells.area(), blank)} {}

void Driver::start() {
  synchronise(power_on_time);
  command(display_off);
  send(Register::instruction, clear_display, home_time);
  command(entry_increment);
  command(display_on);
  link_->flush();
  trusted_ = true;
  shown_ = {.cells = std::vector(config_.cells.area(), blank)};
  drawn_ = false;
}

void Driver::want(const displays::Frame& frame) {
  wanted_ = flatten(std::get<displays::TextFrame>(frame), config_.cells);
  drawn_ = false;
}

// The repair first, since a frame sent to a chip that has slipped is garbage.
void Driver::send_a_piece() {
  if (!std::exchange(trusted_, true)) repair();
  if (!std::exchange(drawn_, true)) draw();
  link_->flush();
}

void Driver::draw() {
  const auto wanted = encode(config_.rom, wanted_, shown_);
  const auto awaits_glyph = [&](std::uint8_t code) {
    return code < wanted.glyphs.size() && (code >= shown_.glyphs.size() || shown_.glyphs[code] != wanted.glyphs[code]);
  };

  // A slot leaves the glass before it is redrawn, or its cells would flash the wrong glyph.
  for (std::size_t cell = 0; cell < wanted.cells.size(); ++cell) {
    if (awaits_glyph(shown_.cells[cell]))
      write_cell(cell, awaits_glyph(wanted.cells[cell]) ? blank : wanted.cells[cell]);
  }
  for (std::uint8_t slot = 0; slot < cgram_slots; ++slot) {
    if (awaits_glyph(slot)) write_glyph(slot, wanted.glyphs[slot]);
  }
  for (std::size_t cell = 0; cell < wanted.cells.size(); ++cell) {
    if (shown_.cells[cell] != wanted.cells[cell]) write_cell(cell, wanted.cells[cell]);
  }
}

void Driver::repair() {
  synchronise(0s);
  command(display_on);
  command(entry_increment);
  send(Register::instruction, return_home, home_time);  // undoes a shift of the display
  for (std::size_t slot = 0; slot < shown_.glyphs.size(); ++slot)
    write_glyph(static_cast<std::uint8_t>(slot), shown_.glyphs[slot]);
  for (std::size_t cell = 0; cell < shown_.cells.size(); ++cell) write_cell(cell, shown_.cells[cell]);
}

displays::Glass Driver::intended() const {
  std::vector<text::Cell> cells;
  cells.reserve(shown_.cells.size());
  for (const auto code : shown_.cells) {
    cells.push_back(code < cgram_slots ? text::Cell::drawn(shown_.glyphs[code])
                                       : text::Cell::of(rom_character(config_.rom, code)));
  }
  return displays::glass_of(cells, config_.cells);
}

// Three times "8-bit interface" aligns the chip from any state, half a byte included.
void Driver::synchronise(Duration since_power) {
  const bool has_one_line = config_.cells.height == 1 && config_.addressing == Addressing::linear;
  const unsigned lines = has_one_line ? 0 : with_two_lines;
  const auto send_upper_half = [&](unsigned instruction, Duration wait) {
    link_->strobe(Register::instruction, four_bit() ? instruction >> 4U : instruction, wait);
  };
  link_->prepare(since_power);
  send_upper_half(eight_bit_interface | lines, first_sync_time);
  send_upper_half(eight_bit_interface | lines, sync_time);
  send_upper_half(eight_bit_interface | lines, sync_time);
  if (four_bit()) send_upper_half(four_bit_interface, sync_time);
  command(static_cast<std::uint8_t>((four_bit() ? four_bit_interface : eight_bit_interface) | lines));
  address_.reset();
}

void Driver::write_glyph(std::uint8_t slot, const text::CellDots& dots) {
  if (slot == shown_.glyphs.size()) shown_.glyphs.emplace_back();
  shown_.glyphs[slot] = dots;
  address_.reset();
  command(set_cgram_address(slot));
  for (const auto row : dots) send(Register::data, row, data_time);
}

void Driver::write_cell(std::size_t cell, std::uint8_t code) {
  shown_.cells[cell] = code;
  const auto address = address_of(cell, config_);
  if (address_ != address) command(set_ddram_address(address));
  send(Register::data, code, data_time);
  address_ = static_cast<std::uint8_t>(address + 1);
}

void Driver::command(std::uint8_t instruction) { send(Register::instruction, instruction, command_time); }

void Driver::send(Register target, std::uint8_t byte, Duration execution_time) {
  if (four_bit()) link_->strobe(target, byte >> 4U, 0s);
  link_->strobe(target, byte, execution_time);
}

}  // namespace sterild::hd44780
