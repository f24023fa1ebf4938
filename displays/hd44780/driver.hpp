#pragma once

#include <optional>

#include "displays/bus/bus.hpp"
#include "displays/bus/driver.hpp"
#include "displays/hd44780/encoder.hpp"

namespace sterild::hd44780 {

[[nodiscard]] Levels idle_levels(const Config& config);

class Driver final : public displays::Driver {
 public:
  Driver(displays::Bus& bus, Config config);

  void start() override;
  void draw(const displays::Frame& frame) override;
  void repair() override;
  [[nodiscard]] displays::Glass intended() const override;

 private:
  enum class Register { instruction, data };

  void synchronise();
  void write_glyph(std::uint8_t slot, const text::CellDots& dots);
  void write_cell(std::size_t cell, std::uint8_t code);
  void command(std::uint8_t instruction);
  void send(Register target, std::uint8_t byte, Duration execution_time);
  void strobe(Register target, unsigned bits);
  [[nodiscard]] bool four_bit() const { return config_.data.size() == 4; }

  displays::Bus& bus_;
  Config config_;
  Memory shown_;
  std::optional<std::uint8_t> address_;  // the chip's DDRAM address, where it is known
  Instant ready_at_;
};

}  // namespace sterild::hd44780
