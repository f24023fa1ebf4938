#pragma once

#include <memory>
#include <optional>
#include <variant>

#include "displays/hd44780/config.hpp"
#include "displays/ks0108/config.hpp"
#include "displays/nt7534/config.hpp"
#include "displays/oled/config.hpp"
#include "displays/text/bitmap.hpp"

// The kinds of LCD and OLED, behind one type. A new controller is added here and in lcd.cpp.
namespace sterild::displays {

class Bus;
class Driver;
class Model;

struct Lcd {
  std::variant<hd44780::Config, ks0108::Config, nt7534::Config, oled::Config> controller;
  std::optional<OutputLine> backlight;
  bool may_share_i2c = true;  // with a UV sensor

  bool operator==(const Lcd&) const = default;
};

// Each of the LCD's lines, at the level at which the LCD ignores the bus.
[[nodiscard]] Levels idle_levels(const Lcd& lcd);

// Active low.
[[nodiscard]] std::optional<Pin> reset_pin(const Lcd& lcd);

// Nullopt for a graphic display.
[[nodiscard]] std::optional<Size> character_cells(const Lcd& lcd);
// Of a graphic display.
[[nodiscard]] Size dots_of(const Lcd& lcd);
// Nullopt for a display that has only GPIO lines.
[[nodiscard]] std::optional<hal::Endpoint> endpoint_of(const Lcd& lcd);
[[nodiscard]] std::optional<hal::I2cAddress> i2c_address_of(const Lcd& lcd);

[[nodiscard]] std::unique_ptr<Driver> make_driver(Bus& bus, const Lcd& lcd);
[[nodiscard]] std::unique_ptr<Model> make_model(const Lcd& lcd);

}  // namespace sterild::displays
