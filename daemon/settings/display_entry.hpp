#pragma once

#include <fmt/core.h>

#include "daemon/settings/pin_ledger.hpp"
#include "daemon/settings/settings.hpp"
#include "daemon/values/duration.hpp"

namespace sterild::settings {

// One item of `displays`, which fills in the pins and the presentation of its Display as they are read.
class DisplayEntry : public Field {
 public:
  DisplayEntry(const Field& item, PinLedger& pins, Display& display, std::string title, std::size_t index)
      : Field{item.mapping()}, pins_{pins}, display_{display}, title_{std::move(title)}, index_{index} {}

  // For the keys of another way of wiring the same model.
  void refuse_keys(const Names& others, std::string_view why) const {
    for (const auto other : others) {
      if (peek(other)) (*this)[other].error(std::string{why});
    }
  }

  void reserve(const Field& field, const DisplayPin& use, const std::string& role,
               Sharing sharing = Sharing::never) const {
    pins_.reserve(field, display_.pins.emplace_back(use).pin, {role, sharing, title_, index_});
  }
  // The pins of an I2C or SPI bus, which are known only on a Raspberry Pi.
  void reserve_bus(const Field& field, const std::vector<DisplayPin>& uses, const std::string& role) const {
    if (!pins_.is_likely_pi()) return;
    for (const auto& use : uses) reserve(field, {use.key, use.pin, true}, role, Sharing::kernel_bus);
  }

  [[nodiscard]] Pin line(const Field& field, std::string role, Sharing sharing) const {
    const auto claimed = pins_.claim(field, {std::move(role), sharing, title_, index_}).value_or(Pin{});
    display_.pins.push_back({field.path().substr(path().size() + 1), claimed});
    return claimed;
  }

  [[nodiscard]] Pin rs() const {
    return line(key("rs", "Register select, which a KS0108 calls D/I."), "RS line", Sharing::bus);
  }
  [[nodiscard]] Pin enable() const { return line(key("e", "The enable line."), "enable line", Sharing::select); }

  [[nodiscard]] std::vector<Pin> data(bool may_be_four) const {
    const std::string_view remedy =
        may_be_four ? "list the pins of DB4 to DB7, or of DB0 to DB7" : "list the pins of DB0 to DB7";
    const auto list = key("data", may_be_four ? "DB4 to DB7, or DB0 to DB7." : "DB0 to DB7.").required(remedy);
    std::vector<Pin> result;
    for (const auto& item : list.items()) result.push_back(line(item, "data line", Sharing::bus));
    const bool counted = !result.empty() || list.is_empty();
    if (counted && result.size() != 8 && !(may_be_four && result.size() == 4)) {
      list.error(fmt::format("has {} pins; {}", result.size(), remedy));
    }
    return result;
  }

  [[nodiscard]] std::optional<Pin> reset() const {
    const auto field = key("reset", "The reset line. An NT7534 needs a reset at power-on, from a pin or a circuit.");
    const auto claimed = pins_.claim_if_given(field, {"reset line", Sharing::reset, title_, index_});
    if (claimed) display_.pins.push_back({"reset", *claimed});
    return claimed;
  }

  void read_presentation() const {
    display_.presentation.upside_down =
        key("rotate", "`180` turns the picture over.").reloads().one_of({0, 180}, 0) != 0;
    display_.presentation.inverted =
        key("invert", "Swaps dark and light. An inverted OLED burns in sooner.").reloads().boolean(false);
  }

  [[nodiscard]] Duration dim_after() const {
    return key("dim_after", "How long an idle screen stays bright.").reloads().duration(1s, longest_duration, 5min);
  }
  void dim_when_idle() const { display_.presentation.dim_after = dim_after(); }

  [[nodiscard]] int slowdown() const {
    return key("slowdown", "Stretches set-up times and pulses, for long cables and slow level shifters.")
        .integer(1, 50, 1);
  }

  [[nodiscard]] std::optional<OutputLine> backlight() const {
    const auto light = key("backlight", "A line that switches the backlight on while the daemon runs.");
    if (!light) return std::nullopt;
    const auto place = light.mapping().key("pin", "The backlight's pin.");
    const auto active = light.key("active", "The level that switches it on.").level(Level::high);
    const auto sharing = active == Level::high ? Sharing::backlight_high : Sharing::backlight_low;
    return OutputLine{line(place, "backlight line", sharing), active};
  }

 private:
  PinLedger& pins_;
  Display& display_;
  std::string title_;
  std::size_t index_;
};

}  // namespace sterild::settings
