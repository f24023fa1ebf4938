#pragma once

#include <vector>

#include "displays/bus/bus.hpp"
#include "displays/bus/driver.hpp"
#include "displays/bus/pages.hpp"
#include "displays/ks0108/config.hpp"

namespace sterild::ks0108 {

[[nodiscard]] Levels idle_levels(const Config& config);

// Two chips of 64 columns each. They take turns on the bus, so that one works while the other is written to.
class Driver final : public displays::Driver {
 public:
  Driver(displays::Bus& bus, Config config);

  void start() override;
  void draw(const displays::Frame& frame) override;
  void repair() override;
  [[nodiscard]] displays::Glass intended() const override { return {displays::from_pages(shown_)}; }

 private:
  struct Transfer {
    bool is_data;
    std::uint8_t byte;
  };
  struct Half {
    std::size_t first_column;
    Levels select;
    Instant ready_at;
    std::vector<Transfer> queue;
  };

  void queue_command(std::uint8_t instruction);
  void queue_pages(const displays::Pages& wanted, bool all);
  void flush();
  void send(Half& half, Transfer transfer);

  displays::Bus& bus_;
  Config config_;
  std::array<Half, 2> halves_;
  displays::Pages shown_{};
};

}  // namespace sterild::ks0108
