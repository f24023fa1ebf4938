#include "displays/lcd.hpp"

#include "displays/hd44780/driver.hpp"
#include "displays/hd44780/model.hpp"
#include "displays/ks0108/driver.hpp"
#include "displays/ks0108/model.hpp"
#include "displays/nt7534/driver.hpp"
#include "displays/nt7534/model.hpp"
#include "displays/oled/driver.hpp"
#include "displays/oled/model.hpp"

namespace sterild::displays {
namespace {

template <typename Config>
struct Parts;

template <>
struct Parts<hd44780::Config> {
  using Driver = hd44780::Driver;
  using Model = hd44780::Model;
};

template <>
struct Parts<ks0108::Config> {
  using Driver = ks0108::Driver;
  using Model = ks0108::Model;
};

template <>
struct Parts<nt7534::Config> {
  using Driver = nt7534::Driver;
  using Model = nt7534::Model;
};
template <>
struct Parts<oled::Config> {
  using Driver = oled::Driver;
  using Model = oled::Model;
};

}  // namespace

Levels idle_levels(const Lcd& lcd) {
  const auto levels = std::visit([](const auto& config) { return idle_levels(config); }, lcd.controller);
  return lcd.backlight ? levels.with(lcd.backlight->levels(true)) : levels;
}

std::optional<Pin> reset_pin(const Lcd& lcd) {
  return std::visit(
      [](const auto& config) {
        std::optional<Pin> pin;
        if constexpr (requires { config.reset; }) pin = config.reset;
        return pin;
      },
      lcd.controller);
}

std::optional<Size> character_cells(const Lcd& lcd) {
  const auto* config = std::get_if<hd44780::Config>(&lcd.controller);
  return config != nullptr ? std::optional{config->cells} : std::nullopt;
}

Size dots_of(const Lcd& lcd) {
  const auto* config = std::get_if<oled::Config>(&lcd.controller);
  return {graphic_size.width, config != nullptr ? config->height : graphic_size.height};
}

std::optional<hal::Endpoint> endpoint_of(const Lcd& lcd) {
  if (const auto address = i2c_address_of(lcd)) return *address;
  const auto* config = std::get_if<nt7534::Config>(&lcd.controller);
  if (config != nullptr && config->spi) return *config->spi;
  return std::nullopt;
}

std::optional<hal::I2cAddress> i2c_address_of(const Lcd& lcd) {
  if (const auto* config = std::get_if<oled::Config>(&lcd.controller)) return config->address;
  const auto* config = std::get_if<hd44780::Config>(&lcd.controller);
  return config != nullptr && config->backpack ? std::optional{config->backpack->address} : std::nullopt;
}

std::unique_ptr<Driver> make_driver(Bus& bus, const Lcd& lcd) {
  return std::visit(
      [&]<typename Config>(const Config& config) -> std::unique_ptr<Driver> {
        return std::make_unique<typename Parts<Config>::Driver>(bus, config);
      },
      lcd.controller);
}

std::unique_ptr<Model> make_model(const Lcd& lcd) {
  return std::visit(
      []<typename Config>(const Config& config) -> std::unique_ptr<Model> {
        return std::make_unique<typename Parts<Config>::Model>(config);
      },
      lcd.controller);
}

}  // namespace sterild::displays
