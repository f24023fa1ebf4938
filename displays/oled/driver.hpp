#pragma once

#include "displays/bus/bus.hpp"
#include "displays/bus/driver.hpp"
#include "displays/bus/pages.hpp"
#include "displays/oled/config.hpp"

namespace sterild::oled {

[[nodiscard]] inline Levels idle_levels(const Config& /*config*/) { return {}; }

// The SSD1306 and the SH1106 are often sold as each other. Both are therefore written a page at a time, which both
// understand. The wrong one then shows a picture that is two columns out, but can still be read.
class Driver final : public displays::Driver {
 public:
  Driver(displays::Bus& bus, const Config& config)
      : port_{bus, config.address}, config_{config}, backlog_{config.height} {}

  void start() override;
  void want(const displays::Frame& frame) override { backlog_.want(std::get<Bitmap>(frame)); }
  void want_dim(bool dim) override { wanted_brightness_ = dim ? config_.dim_brightness : config_.brightness; }
  void want_repair() override;
  [[nodiscard]] bool is_behind() const override { return !backlog_.empty() || brightness_ != wanted_brightness_; }
  void send_a_piece() override;
  [[nodiscard]] displays::Glass intended() const override {
    return {.dots = backlog_.wanted(), .brightness = wanted_brightness_};
  }

 private:
  // The last stretch of RAM that was written.
  struct Stretch {
    std::size_t page = 0;
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  void set_modes(bool is_on);
  void write_ram(std::size_t page, std::size_t first_dot, hal::Bytes bytes);
  void commands(std::vector<std::uint8_t> bytes);

  displays::Bus::Port port_;
  Config config_;
  displays::PageBacklog backlog_;
  bool modes_trusted_ = false;
  std::uint8_t wanted_brightness_ = config_.brightness;
  std::uint8_t brightness_ = config_.brightness;
  std::optional<Stretch> last_;
};

}  // namespace sterild::oled
