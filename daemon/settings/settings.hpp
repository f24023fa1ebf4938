#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "daemon/cycle/state.hpp"
#include "daemon/safety/wiring.hpp"
#include "daemon/settings/touch_layout.hpp"
#include "displays/lcd.hpp"

namespace sterild::settings {

enum class Language : std::uint8_t { en, id, ru };

struct Program {
  std::string name;
  Duration duration{};
};

struct Buttons {
  std::optional<InputLine> start;
  std::optional<InputLine> program;
  Duration debounce = 20ms;
  Duration long_press = 2s;

  bool operator==(const Buttons&) const = default;
};

// Of a graphic LCD. It is done in software, which suits every controller and leaves the glass geometry as it is.
struct Presentation {
  bool upside_down = false;
  bool inverted = false;
};

struct Display {
  std::string name;
  std::string model;
  Language language = Language::en;
  std::variant<displays::Lcd, TouchScreen> device;
  Presentation presentation;

  [[nodiscard]] const displays::Lcd* lcd() const { return std::get_if<displays::Lcd>(&device); }
};

// When the LCDs are repaired, besides just after each switch of the relay.
struct DisplayRepair {
  Duration every = 30s;
  Duration after_strike = 3s;
};

// A settings file that has passed every check.
struct Settings {
  std::string chip = "auto";
  safety::Wiring wiring;
  cycle::Rules rules;
  std::optional<OutputLine> buzzer;
  Buttons buttons;
  std::vector<Program> programs;  // never empty
  std::size_t default_program = 0;
  std::vector<Display> displays;
  DisplayRepair display_repair;

  // In the order of the bus.
  [[nodiscard]] std::vector<displays::Lcd> lcds() const;

  [[nodiscard]] Levels::Mask pins() const;

  // A display's place among the LCDs, or among the touch screens.
  [[nodiscard]] std::size_t index_in_kind(const Display& display) const;
};

[[nodiscard]] std::optional<std::size_t> find_program(const std::vector<Program>& programs, const std::string& name);

// What to tell someone who asked for a program that is not there.
[[nodiscard]] std::string no_such_program(const std::vector<Program>& programs, const std::string& name);

}  // namespace sterild::settings
