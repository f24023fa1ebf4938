#pragma once

#include <optional>

#include "displays/bus/driver.hpp"
#include "displays/hd44780/encoder.hpp"
#include "displays/hd44780/link.hpp"

namespace sterild::hd44780 {

class Driver final : public displays::Driver {
 public:
  Driver(displays::Bus& bus, Config config);

  void start() override;
  void want(const displays::Frame& frame) override;
  void want_repair() override { trusted_ = false; }
  [[nodiscard]] bool is_behind() const override { return !trusted_ || !drawn_; }
  void send_a_piece() override;
  [[nodiscard]] displays::Glass intended() const override;

 private:
  void draw();
  void repair();
  void synchronise(Duration since_power);
  void write_glyph(std::uint8_t slot, const text::CellDots& dots);
  void write_cell(std::size_t cell, std::uint8_t code);
  void command(std::uint8_t instruction);
  void send(Register target, std::uint8_t byte, Duration execution_time);
  [[nodiscard]] bool four_bit() const { return config_.data.size() == 4; }

  std::unique_ptr<Link> link_;
  Config config_;
  std::u32string wanted_;  // row after row
  Memory shown_;
  bool drawn_ = true;
  bool trusted_ = true;
  std::optional<std::uint8_t> address_;  // the chip's DDRAM address, where it is known
};

}  // namespace sterild::hd44780
