#include "daemon/sterilctl/setup/plan.hpp"

#include <fmt/core.h>

#include "daemon/values/duration.hpp"

namespace sterild::cli::setup {
namespace {

std::string display_of(const Plan& plan) {
  const auto& data = Plan::lcd_data;
  switch (plan.screen) {
    case Screen::none: return "";
    case Screen::parallel_lcd:
      return fmt::format(
          "  # `data` is DB4 to DB7. The module's R/W pin goes to ground.\n"
          "  - {{name: front, model: hd44780, rs: {}, e: {}, data: [{}, {}, {}, {}]}}\n",
          Plan::lcd_rs.number, Plan::lcd_enable.number, data[0].number, data[1].number, data[2].number, data[3].number);
    case Screen::i2c_lcd:
      return fmt::format(
          "  # `i2cdetect -y 1` shows the address, but without its 0x.\n"
          "  - {{name: front, model: hd44780, i2c: {{address: 0x{:02x}}}}}\n",
          plan.lcd_address);
    default:
      return fmt::format("  - {{name: front, model: {}}}\n", plan.screen == Screen::ssd1306 ? "ssd1306" : "sh1106");
  }
}

}  // namespace

const std::vector<Preset>& presets() {
  static const std::vector<Preset> all{
      {"toothbrush", "The original: a buzzer, one button and a 16x2 LCD", {.program = "toothbrush"}},
      {"i2c-lcd",
       "A relay module, a buzzer, one button and a 16x2 on I2C",
       {.relay_level = Level::low, .screen = Screen::i2c_lcd}},
      {"dose",
       "A relay module, two buttons, an OLED and a dose sensor",
       {.relay_level = Level::low, .buttons = 2, .screen = Screen::ssd1306, .has_sensor = true}},
      {"headless",
       "A relay module, with no display or button",
       {.relay_level = Level::low, .buttons = 0, .has_buzzer = false, .screen = Screen::none}},
  };
  return all;
}

std::string settings_of(const Plan& plan) {
  auto yaml = fmt::format(R"(# Written by `sterilctl setup`. /usr/share/doc/sterild/docs/settings.md has every key.
# Pins are GPIO numbers, not places on the header; `sterilctl pins` draws them.
version: 1
language: {}

lamp:
  # `active` is the level that lights the lamp. The wrong one lights it whenever it should be off.
  relay: {{pin: {}, active: {}}}
  max_on: {}   # no cycle may be longer

# The switch conducts to ground while the door is closed, so a broken wire reads as open.
door: {{pin: {}, closed: low}}

programs:
  {}: {{duration: {}}}
)",
                          name_of(plan.language), plan.relay().number, plan.relay_level == Level::high ? "high" : "low",
                          format_duration(std::max<Duration>(plan.duration, 1h)), Plan::door.number, plan.program,
                          format_duration(plan.duration));
  if (plan.has_sensor) {
    yaml += R"(  measured: {dose: 40mJ/cm2}   # only an example; set the dose that your load needs

# Its dose is only a count until you have run `sterilctl dose commission`.
sensor: {model: as7331}
)";
  }
  if (plan.has_emergency_stop)
    yaml += fmt::format("\nguards:\n  e-stop: {{pin: {}, safe: low, trip: fault}}\n", Plan::emergency_stop.number);
  if (plan.buttons > 0) {
    yaml += fmt::format(
        "\nbuttons:\n  # A press starts, pauses or resumes. Holding it stops a cycle, or clears a message.\n  start: "
        "{{pin: {}}}\n",
        Plan::start_button.number);
  }
  if (plan.buttons > 1) yaml += fmt::format("  program: {{pin: {}}}\n", Plan::program_button.number);
  if (plan.has_buzzer) yaml += fmt::format("\nbuzzer: {{pin: {}}}\n", Plan::buzzer.number);
  return plan.screen == Screen::none ? yaml : yaml + "\ndisplays:\n" + display_of(plan);
}

}  // namespace sterild::cli::setup
