#pragma once

#include <array>
#include <optional>

#include "displays/bus/model.hpp"
#include "displays/hd44780/config.hpp"

namespace sterild::hd44780 {

// An HD44780 with its oscillator at the slowest that the datasheet allows, on GPIO lines with R/W grounded, or behind a
// PCF8574.
class Model final : public displays::Model {
 public:
  explicit Model(Config config);

 private:
  void decode(const mock::LineEvent& event) override;
  void decode_message(const mock::Message& message) override;
  [[nodiscard]] displays::Glass render() const override;
  void scramble(Random& random) override;

  void latch(Instant at, bool is_data, unsigned lines);
  [[nodiscard]] Duration execute(unsigned instruction);
  [[nodiscard]] Duration store(std::uint8_t byte);
  void move_address(bool forwards);
  void shift_display(bool leftwards);
  [[nodiscard]] text::Cell cell_at(int column, int row) const;

  Config config_;

  // The registers begin as the power-on reset leaves them.
  bool eight_bit_ = true;
  bool two_lines_ = false;
  bool display_on_ = false;
  bool cursor_on_ = false;
  bool increments_ = true;
  bool shifts_on_write_ = false;
  bool in_cgram_ = false;
  unsigned address_ = 0;
  unsigned shift_ = 0;
  std::optional<unsigned> upper_half_;
  std::array<std::uint8_t, 128> ddram_{};
  std::array<std::uint8_t, 64> cgram_{};

  unsigned strobes_ = 0;
  Instant busy_until_;
};

}  // namespace sterild::hd44780
