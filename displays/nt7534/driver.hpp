#pragma once

#include <initializer_list>
#include <span>

#include "displays/bus/driver.hpp"
#include "displays/bus/pages.hpp"
#include "displays/nt7534/link.hpp"

namespace sterild::nt7534 {

class Driver final : public displays::Driver {
 public:
  Driver(displays::Bus& bus, const Config& config) : bus_{bus}, link_{make_link(bus, config)}, config_{config} {}

  void start() override;
  void want(const displays::Frame& frame) override { backlog_.want(std::get<Bitmap>(frame)); }
  void want_repair() override;
  [[nodiscard]] bool is_behind() const override { return !backlog_.empty(); }
  void send_a_piece() override;
  [[nodiscard]] displays::Glass intended() const override { return {backlog_.wanted()}; }

 private:
  void leave_special_modes();
  void set_drive();
  void set_picture_modes();
  void repair_modes();
  void write_whole_page(std::size_t page, const displays::Page& wanted);
  void write_ram(std::size_t page, std::size_t column, std::span<const std::uint8_t> bytes);
  void commands(std::initializer_list<std::uint8_t> bytes);

  displays::Bus& bus_;
  std::unique_ptr<Link> link_;
  Config config_;
  displays::PageBacklog backlog_;
  bool modes_trusted_ = false;
};

}  // namespace sterild::nt7534
