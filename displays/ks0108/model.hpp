#pragma once

#include <array>

#include "displays/bus/model.hpp"
#include "displays/ks0108/config.hpp"

namespace sterild::ks0108 {

// Two KS0108s with their oscillator at the slowest that the datasheet allows, and R/W grounded.
class Model final : public displays::Model {
 public:
  explicit Model(Config config);

 private:
  struct Controller {
    bool on = false;
    unsigned start_line = 0;
    unsigned page = 0;
    unsigned column = 0;
    std::array<std::array<std::uint8_t, 64>, 8> ram{};
    Instant busy_until;
  };

  void decode(const mock::LineEvent& event) override;
  [[nodiscard]] displays::Glass render() const override;
  void scramble(Random& random) override;

  void latch(const mock::LineEvent& event);
  void execute(Controller& chip, unsigned instruction);

  Config config_;
  std::array<Controller, 2> chips_;
};

}  // namespace sterild::ks0108
