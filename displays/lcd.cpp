#include "displays/lcd.hpp"

#include "displays/hd44780/driver.hpp"
#include "displays/hd44780/model.hpp"

namespace sterild::displays {
namespace {

template <typename Config>
struct Parts;

template <>
struct Parts<hd44780::Config> {
  using Driver = hd44780::Driver;
  using Model = hd44780::Model;
};

}  // namespace

Levels idle_levels(const Lcd& lcd) {
  const auto levels = std::visit([](const auto& config) { return idle_levels(config); }, lcd.controller);
  return lcd.backlight ? levels.with(lcd.backlight->levels(true)) : levels;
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
