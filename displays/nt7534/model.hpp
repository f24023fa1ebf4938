#pragma once

#include <array>

#include "displays/bus/model.hpp"
#include "displays/nt7534/config.hpp"

namespace sterild::nt7534 {

// An NT7534 on its serial interface, behind glass of the configured geometry.
class Model final : public displays::Model {
 public:
  explicit Model(const Config& config);

 private:
  // Those that the reset command restores.
  struct SoftRegisters {
    bool read_modify_write = false;
    unsigned start_line = 0;
    unsigned column = 0;
    unsigned page = 0;
    bool reverse_commons = false;
    unsigned ratio = 4;
    unsigned volume = 32;
    bool test_mode = false;
  };

  // Those that only the reset pin restores.
  struct HardRegisters {
    bool on = false;
    bool reversed = false;
    bool all_dots = false;
    bool reverse_segments = false;
    bool seventh_bias = false;
    bool partial = false;
    unsigned power = 0;
    unsigned awaits_operand = 0;  // the command, or 0
  };

  void decode(const mock::LineEvent& event) override;
  void decode_message(const mock::Message& message) override;
  [[nodiscard]] displays::Glass render() const override;
  void scramble(Random& random) override;

  void check_timing(const mock::LineEvent& event);
  void store(unsigned byte);
  void execute(unsigned command, Instant at);
  bool execute_with_value(unsigned command, Instant at);
  void check_voltage();
  [[nodiscard]] bool dot_at(Point dot) const;

  Config config_;
  SoftRegisters soft_;
  HardRegisters hard_;
  std::array<std::array<std::uint8_t, 132>, 9> ram_{};
  unsigned shifted_ = 0;
  unsigned bits_ = 0;
  Instant sampled_at_;
  Instant powered_up_at_;
};

}  // namespace sterild::nt7534
