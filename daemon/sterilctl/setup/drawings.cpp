#include <fmt/core.h>

#include "daemon/doctor/boot_config.hpp"
#include "daemon/sterilctl/setup/plan.hpp"

namespace sterild::cli::setup {
namespace {

// Always 15 columns, so that the lines of a drawing meet.
std::string at(Pin pin) { return fmt::format("{:6} (pin {:2})", to_string(pin), header_place_of(pin).value()); }

std::string relay_drawing(const Plan& plan) {
  constexpr const char* contact = R"(

The lamp goes through COM and NO, never NC. For now, put a bulb in its place.
The contacts must be rated for its supply. Leave mains to someone qualified.)";
  if (plan.relay_level == Level::low) {
    return fmt::format(R"(THE RELAY MODULE

  3.3 V  (pin  1) ──┬─────── VCC
                  4.7 kΩ
  {} ──┴─────── IN
  5 V    (pin  2) ────────── JD-VCC, with its jumper taken off
  ground (pin  9) ────────── GND

The resistor to 3.3 V holds the relay open while the Pi is starting.
Never put 5 V on VCC: it reaches the Pi's pin, and can keep the relay closed.
A module with no JD-VCC pin must be one that is made for 3.3 V.)",
                       at(plan.relay())) +
           contact;
  }
  return fmt::format(R"(THE RELAY
                                 + of the coil's supply
                                     ┌───┴───┐
                                    coil   diode, with its band up
                                     └───┬───┘
                                         C
  {} ──┬─── 470 Ω ───── B   NPN transistor
                  4.7 kΩ                 E
  ground (pin  9) ──┴────────────────────┴── − of the coil's supply

The resistor to ground holds the relay open while the Pi is starting.
A module has the 470 Ω, the transistor and the diode: wire the pin to its IN,
ground to its GND, and the supply that is printed on it to its VCC.)",
                     at(plan.relay())) +
         contact;
}

std::string switches_drawing(const Plan& plan) {
  auto drawing = fmt::format(R"(THE SWITCHES

  3.3 V  (pin 17) ──┐
                  4.7 kΩ
  {} ──┴── door switch ───── ground (pin 6)
)",
                             at(Plan::door));
  const auto add = [&](Pin pin, std::string_view part) {
    drawing += fmt::format("  {} ───── {:─<17} ground\n", at(pin), fmt::format("{} ", part));
  };
  if (plan.has_emergency_stop) add(Plan::emergency_stop, "emergency stop");
  if (plan.buttons > 0) add(Plan::start_button, "START button");
  if (plan.buttons > 1) add(Plan::program_button, "PROGRAM button");
  return drawing + R"(
The door's switch must conduct while the door is CLOSED, so that a broken wire
reads as open. Put a second door switch in series with the lamp's supply; it
works when the software does not.)" +
         (plan.has_emergency_stop
              ? "\nThe emergency stop needs two normally closed contacts: this one, and one in\nseries with the lamp."
              : "");
}

std::string buzzer_drawing() {
  return fmt::format(R"(THE BUZZER

  5 V    (pin  4) ───────── + buzzer − ──┐
                                         C
  {} ──┬─── 2.2 kΩ ──── B   NPN transistor
                  10 kΩ                  E
  ground (pin 14) ──┴────────────────────┘)",
                     at(Plan::buzzer));
}

std::string lcd_drawing() {
  const auto& data = Plan::lcd_data;
  return fmt::format(R"(THE LCD, by its own pins

  ground (pin 39) ───  1 VSS, and 5 R/W
  its supply ────────  2 VDD   3.3 V for an ADM1602K, and 5 V for most others
  a wiper ───────────  3 V0    of a 10 kΩ potentiometer from VDD to ground
  {} ───  4 RS
  {} ───  6 E
  {} ─── 11 DB4
  {} ─── 12 DB5
  {} ─── 13 DB6
  {} ─── 14 DB7
  its supply, 220 Ω ─ 15 LED+
  ground ──────────── 16 LED−

R/W must be on ground: a 5 V module that drives its data pins destroys the Pi.)",
                     at(Plan::lcd_rs), at(Plan::lcd_enable), at(data[0]), at(data[1]), at(data[2]), at(data[3]));
}

std::string backpack_drawing() {
  return fmt::format(R"(THE LCD, through a two-way level shifter for I2C

  3.3 V  (pin 17) ─── LV    HV ──┬── VCC of the backpack
  5 V    (pin  4) ───────────────┘
  {} ─── LV1  HV1 ───── SDA
  {} ─── LV2  HV2 ───── SCL
  ground (pin 20) ─── GND  GND ───── GND

Without the shifter, the backpack's resistors pull the Pi's pins up to 5 V.)",
                     at({2}), at({3}));
}

std::string i2c_drawing(std::string_view part, const std::string& more = "") {
  return fmt::format(R"({}

  3.3 V  (pin 17) ─── VCC
  ground (pin 20) ─── GND
  {} ─── SDA
  {} ─── SCL{}

The Pi has the bus's resistors, to 3.3 V. Parts on I2C share these wires.)",
                     part, at({2}), at({3}), more);
}

}  // namespace

std::vector<std::string> drawings_of(const Plan& plan) {
  std::vector drawings{relay_drawing(plan), switches_drawing(plan)};
  if (plan.has_buzzer) drawings.push_back(buzzer_drawing());
  if (plan.screen == Screen::parallel_lcd) drawings.push_back(lcd_drawing());
  if (plan.screen == Screen::i2c_lcd) drawings.push_back(backpack_drawing());
  if (plan.screen >= Screen::ssd1306) drawings.push_back(i2c_drawing("THE OLED"));
  if (plan.has_sensor)
    drawings.push_back(
        i2c_drawing("THE AS7331 SENSOR", fmt::format("\n  {} ─── READY, or INT", at(doctor::usual_ready_pin))));
  return drawings;
}

}  // namespace sterild::cli::setup
