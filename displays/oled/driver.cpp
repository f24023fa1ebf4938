#include "displays/oled/driver.hpp"

#include <utility>

namespace sterild::oled {
namespace {

// A control byte says what follows it.
constexpr std::uint8_t only_commands_follow = 0x00;
constexpr std::uint8_t only_data_follows = 0x40;
constexpr std::uint8_t one_command_follows = 0x80;

// Both chips have these.
constexpr std::uint8_t start_at_line_0 = 0x40;
constexpr std::uint8_t contrast_follows = 0x81;
constexpr std::uint8_t segments_reversed = 0xA1;  // this and the commons are as modules are bonded
constexpr std::uint8_t commons_reversed = 0xC8;
constexpr std::uint8_t show_ram = 0xA4;
constexpr std::uint8_t not_inverted = 0xA6;
constexpr std::uint8_t last_row_follows = 0xA8;
constexpr std::uint8_t panel_off = 0xAE;
constexpr std::uint8_t panel_on = 0xAF;
constexpr std::uint8_t row_offset_follows = 0xD3;
constexpr std::uint8_t clock_follows = 0xD5;
constexpr std::uint8_t usual_clock = 0x80;
constexpr std::uint8_t precharge_follows = 0xD9;
constexpr std::uint8_t common_wiring_follows = 0xDA;
constexpr std::uint8_t commons_in_sequence = 0x02;  // on a 128x32
constexpr std::uint8_t commons_alternate = 0x12;
constexpr std::uint8_t deselect_level_follows = 0xDB;
constexpr std::uint8_t do_nothing = 0xE3;
constexpr std::size_t most_operands = 6;

// The SSD1306's own. Its charge pump is switched on for an SH1106 too, in case that is really an SSD1306.
constexpr std::uint8_t addressing_follows = 0x20;
constexpr std::uint8_t by_pages = 0x02;
constexpr std::uint8_t stop_scrolling = 0x2E;
constexpr std::uint8_t pump_follows = 0x8D;
constexpr std::uint8_t pump_on = 0x14;
constexpr std::uint8_t ssd1306_precharge = 0xF1;  // for the internal pump
constexpr std::uint8_t ssd1306_deselect_level = 0x20;

// The SH1106's own. Its RAM has 132 columns, and the glass is in their middle.
constexpr std::uint8_t pump_at_8_volts = 0x32;
constexpr std::uint8_t converter_follows = 0xAD;
constexpr std::uint8_t converter_on = 0x8B;
constexpr std::uint8_t leave_read_modify_write = 0xEE;
constexpr std::uint8_t sh1106_precharge = 0x22;
constexpr std::uint8_t sh1106_deselect_level = 0x35;
constexpr std::size_t sh1106_first_column = 2;

constexpr std::uint8_t to_page(std::size_t page) { return static_cast<std::uint8_t>(0xB0 | page); }
constexpr std::uint8_t to_column_low(std::size_t column) { return static_cast<std::uint8_t>(column % 16); }
constexpr std::uint8_t to_column_high(std::size_t column) { return static_cast<std::uint8_t>(0x10 | (column / 16)); }

// Another message costs the address and five bytes, so a gap of up to that many is written through.
constexpr std::size_t widest_gap_written_through = 6;

}  // namespace

void Driver::start() {
  set_modes(false);
  for (std::size_t page = 0; page < backlog_.pages(); ++page) write_ram(page, 0, displays::Page{});
  commands({panel_on});
  backlog_.cleared();
}

void Driver::want_repair() {
  backlog_.distrust();
  modes_trusted_ = false;
}

void Driver::send_a_piece() {
  if (!modes_trusted_) return set_modes(true);
  if (brightness_ != wanted_brightness_) return commands({contrast_follows, brightness_ = wanted_brightness_});
  const auto work = backlog_.take();
  for (const auto [begin, size] : work.runs(widest_gap_written_through))
    write_ram(work.index, begin, std::span{work.wanted}.subspan(begin, size));
}

// This works from any state, power-on included. The no-ops are the operands of any command that is half sent.
void Driver::set_modes(bool is_on) {
  std::vector bytes(most_operands, do_nothing);
  const auto add = [&](std::initializer_list<std::uint8_t> more) { bytes.insert(bytes.end(), more); };
  if (!is_on) add({panel_off});
  if (config_.chip == Chip::ssd1306) {
    add({stop_scrolling, addressing_follows, by_pages, precharge_follows, ssd1306_precharge, deselect_level_follows,
         ssd1306_deselect_level});
  } else {
    add({leave_read_modify_write, pump_at_8_volts, converter_follows, converter_on, precharge_follows, sh1106_precharge,
         deselect_level_follows, sh1106_deselect_level});
  }
  add({pump_follows, pump_on, clock_follows, usual_clock});
  add({last_row_follows, static_cast<std::uint8_t>(config_.height - 1), row_offset_follows, 0, start_at_line_0});
  add({common_wiring_follows, config_.height == 32 ? commons_in_sequence : commons_alternate});
  add({segments_reversed, commons_reversed, show_ram, not_inverted, contrast_follows,
       brightness_ = wanted_brightness_});
  if (is_on) add({panel_on});
  commands(std::move(bytes));
  modes_trusted_ = true;
  last_.reset();
}

// The column's low half may go unsaid if it is right both where the last stretch began and where it ended. One chip
// goes on from the one, and the other from the other.
void Driver::write_ram(std::size_t page, std::size_t first_dot, hal::Bytes bytes) {
  const auto column = first_dot + (config_.chip == Chip::sh1106 ? sh1106_first_column : 0);
  const auto low = to_column_low(column);
  std::vector<std::uint8_t> message;
  if (!last_ || last_->page != page) message.insert(message.end(), {one_command_follows, to_page(page)});
  if (!last_ || to_column_low(last_->begin) != low || to_column_low(last_->end) != low)
    message.insert(message.end(), {one_command_follows, low});
  message.insert(message.end(), {one_command_follows, to_column_high(column), only_data_follows});
  message.insert(message.end(), bytes.begin(), bytes.end());
  port_.send(message);
  last_ = {page, column, column + bytes.size()};
}

void Driver::commands(std::vector<std::uint8_t> bytes) {
  bytes.insert(bytes.begin(), only_commands_follow);
  port_.send(bytes);
}

}  // namespace sterild::oled
