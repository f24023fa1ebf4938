#pragma once

#include <array>
#include <string>
#include <vector>

#include "daemon/language/phrases.hpp"
#include "daemon/sterilctl/dialogue.hpp"
#include "hal/pins.hpp"

namespace sterild::cli::setup {

enum class Screen : std::uint8_t { none, parallel_lcd, i2c_lcd, ssd1306, sh1106 };

// What a cabinet has. Each part always gets the same pin, which no other part or usual bus has.
struct Plan {
  Level relay_level = Level::high;  // that closes it
  int buttons = 1;
  bool has_buzzer = true;
  Screen screen = Screen::parallel_lcd;
  bool has_sensor = false;
  bool has_emergency_stop = false;
  std::string program = "standard";
  Duration duration = 10min;
  unsigned lcd_address = 0x27;
  Language language = Language::en;

  // From power-on, a Pi's own pull holds GPIO17 low and GPIO6 high.
  [[nodiscard]] Pin relay() const { return {relay_level == Level::high ? 17U : 6U}; }
  static constexpr Pin door{4};
  static constexpr Pin start_button{5};
  static constexpr Pin program_button{27};
  static constexpr Pin emergency_stop{13};
  static constexpr Pin buzzer{18};
  static constexpr Pin lcd_rs{16};
  static constexpr Pin lcd_enable{12};
  static constexpr std::array lcd_data{Pin{23}, Pin{24}, Pin{25}, Pin{26}};
};

struct Preset {
  std::string_view name;
  std::string_view summary;
  Plan plan;
};
[[nodiscard]] const std::vector<Preset>& presets();

// With no preset, it first offers them all. It always asks about the relay, where a wrong guess would light the lamp.
[[nodiscard]] Plan ask_for_plan(Dialogue& person, const Preset* preset);

[[nodiscard]] std::string settings_of(const Plan& plan);
// A drawing for each part, of at most 78 columns and 20 rows.
[[nodiscard]] std::vector<std::string> drawings_of(const Plan& plan);

}  // namespace sterild::cli::setup
