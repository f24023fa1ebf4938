#include "displays/nt7534/driver.hpp"

#include <algorithm>

namespace sterild::nt7534 {
namespace {

constexpr auto power_stage_time = 2ms;
constexpr auto power_settle_time = 50ms;

constexpr std::size_t ram_columns = 132;
constexpr std::size_t icon_page = 8;  // one row, after the pages of the picture

// Moving to another column costs two bytes, so a gap of up to that many is written through.
constexpr std::size_t widest_bridged_gap = 2;

constexpr std::uint8_t with(unsigned code, auto value) {
  return static_cast<std::uint8_t>(code | static_cast<unsigned>(value));
}

constexpr std::uint8_t booster_on = 0x2C;
constexpr std::uint8_t regulator_on = 0x2E;
constexpr std::uint8_t all_power_on = 0x2F;
constexpr std::uint8_t volume_follows = 0x81;
constexpr std::uint8_t partial_display_off = 0x82;
constexpr std::uint8_t n_line_inversion_off = 0x84;
constexpr std::uint8_t all_dots_normal = 0xA4;
constexpr std::uint8_t not_reversed = 0xA6;
constexpr std::uint8_t indicator_off = 0xAC;
constexpr std::uint8_t display_off = 0xAE;
constexpr std::uint8_t display_on = 0xAF;
constexpr std::uint8_t soft_reset = 0xE2;
constexpr std::uint8_t no_operation = 0xE3;
constexpr std::uint8_t usual_oscillator = 0xE4;
constexpr std::uint8_t booster_clock_follows = 0xE6;
constexpr std::uint8_t usual_booster_clock = 0xC3;
constexpr std::uint8_t end_read_modify_write = 0xEE;
constexpr std::uint8_t leave_test_mode = 0xF0;
constexpr std::uint8_t set_column_low(std::size_t column) { return with(0x00, column % 16); }
constexpr std::uint8_t set_column_high(std::size_t column) { return with(0x10, column / 16); }
constexpr std::uint8_t set_regulator(int ratio) { return with(0x20, ratio); }
constexpr std::uint8_t set_start_line(int line) { return with(0x40, line); }
constexpr std::uint8_t set_segment_order(bool reverse) { return reverse ? 0xA1 : 0xA0; }
constexpr std::uint8_t set_bias(int bias) { return bias == 9 ? 0xA2 : 0xA3; }
constexpr std::uint8_t set_page(std::size_t page) { return with(0xB0, page); }
constexpr std::uint8_t set_common_order(bool reverse) { return reverse ? 0xC8 : 0xC0; }

}  // namespace

void Driver::start() {
  leave_special_modes();  // the soft reset restores only some registers, and the reset line may not have been pulsed
  commands({soft_reset, display_off});
  set_drive();
  for (const auto stage : {booster_on, regulator_on, all_power_on}) {
    commands({stage});
    link_->finish();
    bus_.hold_until(bus_.written_at() + power_stage_time);
  }
  const auto settled_at = bus_.written_at() + power_settle_time;
  set_picture_modes();
  for (std::size_t page = 0; page <= icon_page; ++page) write_whole_page(page, {});
  link_->finish();
  bus_.hold_until(settled_at);
  commands({display_on});
  link_->finish();
  backlog_.cleared();
  modes_trusted_ = true;
}

void Driver::want_repair() {
  backlog_.distrust();
  modes_trusted_ = false;
}

void Driver::send_a_piece() {
  if (!modes_trusted_) {
    repair_modes();
  } else if (const auto work = backlog_.take(); work.shown) {
    // On SPI, moving to another column costs two messages, which take longer than any gap.
    const auto offset = static_cast<std::size_t>(config_.geometry.column_offset);
    for (const auto [begin, size] : work.runs(config_.spi ? ram_columns : widest_bridged_gap))
      write_ram(work.index, offset + begin, std::span{work.wanted}.subspan(begin, size));
  } else {
    write_whole_page(work.index, work.wanted);
    if (work.index == icon_page - 1) write_whole_page(icon_page, {});
  }
  link_->finish();
}

// No reset, and no step down in power: either would show.
void Driver::repair_modes() {
  leave_special_modes();
  set_drive();
  commands({all_power_on});
  set_picture_modes();
  commands({display_on});
  modes_trusted_ = true;
}

// The no-op is the operand of any command that is half sent. The ST7565R wants an operand after "indicator off";
// to an NT7534 that zero only sets a column.
void Driver::leave_special_modes() {
  commands({no_operation, leave_test_mode, end_read_modify_write, partial_display_off, n_line_inversion_off,
            usual_oscillator, booster_clock_follows, usual_booster_clock, indicator_off, set_column_low(0)});
}

void Driver::set_drive() {
  commands({set_bias(config_.drive.bias), set_segment_order(config_.geometry.reverse_segments),
            set_common_order(config_.geometry.reverse_commons), set_regulator(config_.drive.regulator), volume_follows,
            static_cast<std::uint8_t>(config_.drive.contrast)});
}

void Driver::set_picture_modes() {
  commands({set_start_line(config_.geometry.start_line), not_reversed, all_dots_normal});
}

// Writes the columns beside the picture too, since some glass shows them.
void Driver::write_whole_page(std::size_t page, const displays::Page& wanted) {
  std::array<std::uint8_t, ram_columns> row{};
  std::ranges::copy(wanted, row.begin() + config_.geometry.column_offset);
  write_ram(page, 0, row);
}

void Driver::write_ram(std::size_t page, std::size_t column, std::span<const std::uint8_t> bytes) {
  commands({set_page(page), set_column_high(column), set_column_low(column)});
  link_->send(Level::high, bytes);
}

void Driver::commands(std::initializer_list<std::uint8_t> bytes) { link_->send(Level::low, bytes); }

}  // namespace sterild::nt7534
