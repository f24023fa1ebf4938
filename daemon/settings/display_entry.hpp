#pragma once

#include <fmt/core.h>

#include "daemon/settings/pin_ledger.hpp"
#include "daemon/settings/settings.hpp"

namespace sterild::settings {

// One item of `displays`.
class DisplayEntry {
 public:
  DisplayEntry(const Field& field, PinLedger& pins, std::vector<DisplayPin>& used, std::string title, std::size_t index)
      : field_{field}, pins_{pins}, used_{used}, title_{std::move(title)}, index_{index} {}

  // `keys` are those that the model has beyond the ones that every LCD has.
  void allow_lcd_keys(Names keys) const {
    keys.insert(keys.end(), {"backlight", "slowdown"});
    allow_keys(std::move(keys));
  }

  void allow_keys(Names keys) const {
    keys.insert(keys.begin(), {"name", "model", "language"});
    static_cast<void>(field_.mapping(keys));
  }

  // For the keys of another way of wiring the same model. They join `keys`, so that they get only this error.
  void refuse_keys(const Names& others, std::string_view why, Names& keys) const {
    for (const auto key : others) {
      if (!field_[key]) continue;
      field_[key].error(std::string{why});
      keys.push_back(key);
    }
  }

  void reserve(const Field& field, const DisplayPin& use, const std::string& role,
               Sharing sharing = Sharing::never) const {
    pins_.reserve(field, used_.emplace_back(use).pin, {role, sharing, title_, index_});
  }
  // The pins of an I2C or SPI bus, which are known only on a Raspberry Pi.
  void reserve_bus(const Field& field, const std::vector<DisplayPin>& uses, const std::string& role) const {
    if (!pins_.is_likely_pi()) return;
    for (const auto& use : uses) reserve(field, {use.key, use.pin, true}, role, Sharing::kernel_bus);
  }

  Field operator[](std::string_view key) const { return field_[key]; }

  [[nodiscard]] Pin pin(const Field& field, std::string role, Sharing sharing) const {
    const auto pin = pins_.claim(field, {std::move(role), sharing, title_, index_}).value_or(Pin{});
    used_.push_back({field.path().substr(field_.path().size() + 1), pin});
    return pin;
  }

  [[nodiscard]] Pin rs() const { return pin(field_["rs"], "RS line", Sharing::bus); }
  [[nodiscard]] Pin enable() const { return pin(field_["e"], "enable line", Sharing::select); }

  [[nodiscard]] std::vector<Pin> data(bool may_be_four) const {
    const std::string_view remedy =
        may_be_four ? "list the pins of DB4 to DB7, or of DB0 to DB7" : "list the pins of DB0 to DB7";
    const auto list = field_["data"].required(remedy);
    std::vector<Pin> result;
    for (const auto& item : list.items()) result.push_back(pin(item, "data line", Sharing::bus));
    const bool counted = !result.empty() || list.is_empty();
    if (counted && result.size() != 8 && !(may_be_four && result.size() == 4)) {
      list.error(fmt::format("has {} pins; {}", result.size(), remedy));
    }
    return result;
  }

  [[nodiscard]] std::optional<Pin> reset() const {
    return field_["reset"] ? std::optional{pin(field_["reset"], "reset line", Sharing::reset)} : std::nullopt;
  }

  [[nodiscard]] Presentation presentation() const {
    return {field_["rotate"].choice({"0", "180"}) == 1U, field_["invert"].boolean().value_or(false)};
  }

  [[nodiscard]] int slowdown() const { return field_["slowdown"].integer(1, most_slowdown).value_or(1); }

  [[nodiscard]] std::optional<OutputLine> backlight() const {
    const auto light = field_["backlight"].mapping({"pin", "active"});
    if (!light) return std::nullopt;
    const auto active = light["active"].level().value_or(Level::high);
    const auto sharing = active == Level::high ? Sharing::backlight_high : Sharing::backlight_low;
    return OutputLine{pin(light["pin"], "backlight line", sharing), active};
  }

 private:
  static constexpr int most_slowdown = 50;

  const Field& field_;
  PinLedger& pins_;
  std::vector<DisplayPin>& used_;
  std::string title_;
  std::size_t index_;
};

}  // namespace sterild::settings
