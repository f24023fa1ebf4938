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

constexpr auto rs_setup = 100ns;
// E is high for 450 ns and low for as long. Data goes out as E rises, so this covers its set-up and hold too.
constexpr auto e_half_cycle = 500ns;

constexpr std::uint8_t clear_display = 0x01;
constexpr std::uint8_t return_home = 0x02;
constexpr std::uint8_t entry_increment = 0x06;
constexpr std::uint8_t display_off = 0x08;
constexpr std::uint8_t display_on = 0x0C;  // with no cursor
constexpr std::uint8_t four_bit_two_lines = 0x28;
constexpr std::uint8_t eight_bit_two_lines = 0x38;
constexpr std::uint8_t set_cgram_address(std::uint8_t slot) { return static_cast<std::uint8_t>(0x40 | (slot << 3)); }
constexpr std::uint8_t set_ddram_address(std::uint8_t address) { return 0x80 | address; }

constexpr std::uint8_t blank = ' ';

// The chip has two lines of memory. On a module with four rows, the third and fourth rows continue those two lines.
std::uint8_t address_of(std::size_t cell, Size cells) {
  const auto width = static_cast<std::size_t>(cells.width);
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

Levels idle_levels(const Config& config) {
  return displays::spread(config.data, 0).with(config.rs, Level::low).with(config.e, Level::low);
}

Driver::Driver(displays::Bus& bus, Config config)
    : bus_{bus},
      config_{std::move(config)},
      wanted_{flatten({}, config_.cells)},
      shown_{.cells = std::vector(config_.cells.area(), blank)},
      ready_at_{bus.written_at() + power_on_time} {}

void Driver::start() {
  synchronise();
  command(display_off);
  send(Register::instruction, clear_display, home_time);
  command(entry_increment);
  command(display_on);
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
  synchronise();
  command(display_on);
  command(entry_increment);
  send(Register::instruction, return_home, home_time);  // undoes a shift of the display
  for (std::size_t slot = 0; slot < shown_.glyphs.size(); ++slot)
    write_glyph(static_cast<std::uint8_t>(slot), shown_.glyphs[slot]);
  for (std::size_t cell = 0; cell < shown_.cells.size(); ++cell) write_cell(cell, shown_.cells[cell]);
}

displays::Glass Driver::intended() const {
  std::vector<text::Cell> cells;
  for (const auto code : shown_.cells) {
    cells.push_back(code < cgram_slots ? text::Cell::drawn(shown_.glyphs[code])
                                       : text::Cell::of(rom_character(config_.rom, code)));
  }
  return displays::glass_of(cells, config_.cells);
}

// Three times "8-bit interface" aligns the chip from any state, half a byte included.
void Driver::synchronise() {
  const auto send_upper_half = [&](std::uint8_t instruction, Duration wait) {
    strobe(Register::instruction, four_bit() ? instruction >> 4U : instruction);
    ready_at_ = bus_.written_at() + wait;
  };
  send_upper_half(eight_bit_two_lines, first_sync_time);
  send_upper_half(eight_bit_two_lines, sync_time);
  send_upper_half(eight_bit_two_lines, sync_time);
  if (four_bit()) send_upper_half(four_bit_two_lines, sync_time);
  command(four_bit() ? four_bit_two_lines : eight_bit_two_lines);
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
  const auto address = address_of(cell, config_.cells);
  if (address_ != address) command(set_ddram_address(address));
  send(Register::data, code, data_time);
  address_ = static_cast<std::uint8_t>(address + 1);
}

void Driver::command(std::uint8_t instruction) { send(Register::instruction, instruction, command_time); }

void Driver::send(Register target, std::uint8_t byte, Duration execution_time) {
  if (four_bit()) strobe(target, byte >> 4U);
  strobe(target, byte);
  ready_at_ = bus_.written_at() + execution_time;
}

// RS gets a write of its own, and so does the falling edge that latches.
void Driver::strobe(Register target, unsigned bits) {
  bus_.write({config_.rs, high_if(target == Register::data)}, rs_setup * config_.slowdown);
  bus_.hold_until(ready_at_);
  bus_.write(displays::spread(config_.data, bits).with(config_.e, Level::high), e_half_cycle * config_.slowdown);
  bus_.write({config_.e, Level::low}, e_half_cycle * config_.slowdown);
}

}  // namespace sterild::hd44780
