#pragma once

#include <array>

#include "displays/bus/model.hpp"
#include "displays/oled/config.hpp"

namespace sterild::oled {

// An SSD1306 or an SH1106 on I2C, behind glass that is bonded as on the usual modules. Each ignores the commands that
// only the other has, and takes their operands for commands.
class Model final : public displays::Model {
 public:
  explicit Model(const Config& config);

 private:
  enum class Addressing : std::uint8_t { horizontal, vertical, page };
  struct Range {
    unsigned first;
    unsigned last;
  };

  void decode_message(const mock::Message& message) override;
  [[nodiscard]] displays::Glass render() const override;
  void scramble(Random& random) override;

  void take_command_byte(unsigned byte);
  [[nodiscard]] std::optional<std::size_t> operands_of(unsigned command) const;
  void execute(unsigned command);
  void execute_with(unsigned command, const std::vector<unsigned>& operands);
  void store(std::uint8_t byte);
  [[nodiscard]] bool dot_at(Point dot) const;

  bool is_sh1106_;
  unsigned glass_rows_;
  unsigned ram_columns_;

  // The registers begin as the power-on reset leaves them.
  bool on_ = false;
  bool pump_on_;
  bool all_dots_ = false;
  bool inverted_ = false;
  bool reverse_segments_ = false;
  bool reverse_commons_ = false;
  bool alternate_commons_ = true;
  bool scrolling_ = false;
  unsigned scanned_rows_ = 64;
  unsigned start_line_ = 0;
  unsigned offset_ = 0;
  unsigned contrast_ = 0x7F;
  Addressing addressing_ = Addressing::page;
  Range columns_{0, 127};
  Range pages_{0, 7};
  unsigned start_column_ = 0;  // of the SSD1306's page addressing
  unsigned column_ = 0;
  unsigned page_ = 0;

  std::vector<unsigned> command_;  // one that awaits operands, and those that have come
  std::array<std::array<std::uint8_t, 132>, 8> ram_{};
};

}  // namespace sterild::oled
