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
  void want(const displays::Frame& frame) override { backlog_.want(std::get<Bitmap>(frame)); }
  void want_repair() override;
  [[nodiscard]] bool is_behind() const override { return !backlog_.empty(); }
  void send_a_piece() override;
  [[nodiscard]] displays::Glass intended() const override { return {backlog_.wanted()}; }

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

  void queue_modes();
  void queue_page(const displays::PageBacklog::Work& page);
  void flush();
  void send(Half& half, Transfer transfer);

  displays::Bus& bus_;
  Config config_;
  std::array<Half, 2> halves_;
  displays::PageBacklog backlog_;
  bool modes_trusted_ = false;
};

}  // namespace sterild::ks0108
