#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "daemon/cycle/state.hpp"
#include "daemon/language/phrases.hpp"
#include "daemon/safety/wiring.hpp"
#include "daemon/settings/touch_layout.hpp"
#include "daemon/settings/values.hpp"
#include "daemon/values/quantity.hpp"
#include "displays/lcd.hpp"
#include "hal/gpio.hpp"
#include "hal/linux/iio_sensor.hpp"

namespace sterild::settings {

struct Program {
  std::string name;
  Duration duration{};
  std::optional<Dose> dose;              // a program that has a duration too has it as its min_duration as well
  std::optional<Duration> max_duration;  // that the dose may take
  std::optional<Duration> min_duration;  // of exposure, however soon the dose is reached

  bool operator==(const Program&) const = default;
};

struct Lamp {
  Duration rated_life = 9000h;
  std::optional<int> rated_starts;
  int rated_operations = 100'000;  // of the relay

  int end_of_life_percent = 70;  // of a new lamp's output, for estimating a dose

  bool operator==(const Lamp&) const = default;
};

struct Sensor {
  std::string name;  // empty for the one under `sensor`
  hal::IioConfig iio;
  Irradiance dark_below{0.01};

  [[nodiscard]] std::string in_words() const;

  bool operator==(const Sensor&) const = default;
};

// How often each check falls due, if it does.
struct Checks {
  std::optional<Duration> dose;
  std::optional<Duration> selftest;
  bool refuse_when_due = false;

  bool operator==(const Checks&) const = default;
};

struct DailyBackup {
  std::string to;
  int keep = 30;
  bool may_be_on_same_disk = false;

  bool operator==(const DailyBackup&) const = default;
};

using sterild::DoseSource;

struct Buttons {
  std::optional<InputLine> start;
  std::optional<InputLine> program;
  Duration debounce = 20ms;
  Duration long_press = 2s;

  bool operator==(const Buttons&) const = default;
};

// How a graphic LCD's picture is turned or inverted. Doing this in software suits every controller, and leaves the
// glass geometry alone.
struct Presentation {
  bool upside_down = false;
  bool inverted = false;
  std::optional<Duration> dim_after;  // of an OLED

  bool operator==(const Presentation&) const = default;
};

struct DisplayPin {
  std::string key;  // within the display's settings
  Pin pin;
  bool is_of_bus = false;  // the kernel's I2C or SPI has it

  bool operator==(const DisplayPin&) const = default;
};

struct Display {
  std::string name;
  std::string model;
  Language language = Language::en;
  std::variant<displays::Lcd, TouchScreen> device;
  Presentation presentation;
  std::vector<DisplayPin> pins;

  [[nodiscard]] const displays::Lcd* lcd() const { return std::get_if<displays::Lcd>(&device); }
  bool operator==(const Display&) const = default;
};

// When the LCDs are repaired, besides just after each switch of the relay.
struct DisplayRepair {
  Duration every = 30s;
  Duration after_strike = 3s;

  bool operator==(const DisplayRepair&) const = default;
};

struct Buzzer {
  OutputLine line;
  std::optional<hal::Tone> tone;  // for a passive one

  bool operator==(const Buzzer&) const = default;
};

enum class Occasion : std::uint8_t { warning, lamp, cycle, done, unfinished, fault };

// A fan, a beacon or the like.
struct Output {
  std::string name;
  OutputLine line;
  cycle::Set<Occasion> during;
  Duration run_on{};

  bool operator==(const Output&) const = default;
};

// The settings that a reload applies, besides how each display looks.
struct Reloadable {
  std::optional<std::string> name;
  Language language = Language::en;
  std::vector<Program> programs;  // never empty
  std::size_t default_program = 0;
  DisplayRepair display_repair;
  Checks checks;
  std::optional<DailyBackup> backup;

  bool operator==(const Reloadable&) const = default;
};

// A settings file that has passed every check.
struct Settings : Reloadable {
  std::string chip = "auto";
  safety::Wiring wiring;
  cycle::Rules rules;
  Lamp lamp;
  std::vector<Sensor> sensors;  // in the order of their names
  bool records_required = false;
  std::vector<std::string> guards;  // their names; see cycle::guard_at()
  std::optional<Buzzer> buzzer;
  std::vector<Output> outputs;
  Buttons buttons;
  std::vector<Display> displays;
  Values values;

  // The top-level keys under which `wanted` has changes that take() leaves out.
  [[nodiscard]] std::vector<std::string> needs_restart(const Settings& wanted) const {
    return values.needs_restart(wanted.values);
  }
  void take(const Settings& wanted);

  // The name in the settings, or else the host's.
  [[nodiscard]] std::string cabinet_name() const;

  // The LCDs among the displays, in the order in which the bus numbers them.
  [[nodiscard]] std::vector<displays::Lcd> lcds() const;

  [[nodiscard]] std::optional<DoseSource> dose_source() const;
  [[nodiscard]] Duration time_limit_of(const Program& program) const {
    return program.max_duration.value_or(rules.max_on);
  }
  // Whether a buzzer or an output gives the warning, and not the displays alone.
  [[nodiscard]] bool signals_warning() const;

  [[nodiscard]] std::optional<std::string> guard_name(std::optional<cycle::Contact> guard) const;
  [[nodiscard]] std::optional<cycle::Contact> guard_named(const std::optional<std::string>& wanted) const;

  // A display's place among the LCDs, or among the touch screens.
  [[nodiscard]] std::size_t index_in_kind(const Display& display) const;

  bool operator==(const Settings&) const = default;
};

[[nodiscard]] std::optional<std::size_t> find_program(const std::vector<Program>& programs, const std::string& name);

// What to tell someone who asked for a program that is not there.
[[nodiscard]] std::string no_such_program(const std::vector<Program>& programs, const std::string& name);

}  // namespace sterild::settings
