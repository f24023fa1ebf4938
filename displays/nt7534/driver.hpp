#pragma once

#include <initializer_list>
#include <span>

#include "displays/bus/bus.hpp"
#include "displays/bus/driver.hpp"
#include "displays/bus/pages.hpp"
#include "displays/nt7534/config.hpp"

namespace sterild::nt7534 {

[[nodiscard]] Levels idle_levels(const Config& config);

class Driver final : public displays::Driver {
 public:
  Driver(displays::Bus& bus, const Config& config) : bus_{bus}, config_{config} {}

  void start() override;
  void draw(const displays::Frame& frame) override;
  void repair() override;
  [[nodiscard]] displays::Glass intended() const override { return {displays::from_pages(shown_)}; }

 private:
  void leave_special_modes();
  void set_drive();
  void set_picture_modes();
  void write_whole_ram();
  void write_ram(std::size_t page, std::size_t column, std::span<const std::uint8_t> bytes);
  void commands(std::initializer_list<std::uint8_t> bytes);
  void shift_out(Level rs, std::uint8_t byte);
  void deselect();

  displays::Bus& bus_;
  Config config_;
  displays::Pages shown_{};
};

}  // namespace sterild::nt7534
